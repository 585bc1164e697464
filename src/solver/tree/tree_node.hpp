#pragma once

#include <cstdint>
#include <vector>

#include "support/memory.hpp"
#include "uflab/instance.hpp"

namespace uflab {

/// The solutions that agree with some decisions. It means the same to any tree of the instance,
/// whatever its settings, so it can be stored and sent.
struct Subtree {
  /// `site` for a site that is open, and `~site` for one that is closed. Empty for the root.
  std::vector<std::int32_t> fixed;
  /// None of its solutions costs less.
  Cost bound = 0;
  /// An estimate of its part of the whole tree's work.
  double share = 1;
};

/// A subtree, and what the search has worked out about it.
struct Node {
  Subtree subtree;

  /// The sites that are open in all of its solutions that beat the incumbent, and those that may
  /// be. The rest are closed.
  std::vector<int> open;
  std::vector<int> free;
  /// For each free site, about its value in the linear program.
  std::vector<float> openness;
  /// About the value of the linear program. Unlike the bound, it may be too high.
  double estimate = 0;

  /// The prices to start from, for the dense bound or else for the sorted lists.
  AlignedVector<std::int16_t> narrow_prices;
  std::vector<Cost> prices;

  /// How far the last decision moved its site's openness. 0 for a node that has no parent here, and
  /// so starts from the root's prices.
  float moved = 0;
  /// The ancestors that the dense bound might have discarded but for its rounding.
  int close_calls = 0;

  /// Removes the free site at this place, to which the last one moves.
  int take_free_site(std::size_t place) {
    const int site = free[place];
    free[place] = free.back();
    openness[place] = openness.back();
    free.pop_back();
    openness.pop_back();
    return site;
  }
};

/// What bounding a node took. Work is as in `flip_work`.
struct Effort {
  std::int64_t steps = 0;
  double work = 0;
};

/// What a node costs beside its steps.
inline constexpr double node_work = 500;

}  // namespace uflab

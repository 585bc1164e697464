#pragma once

#include <algorithm>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <span>
#include <vector>

#include "solver/evaluate/cached_evaluator.hpp"

namespace uflab {

/// A stand-in for `Neighbourhood` that works out a move's cost only when asked, and only as far as
/// it takes to see that the move does harm. It is the quicker where each open site has many
/// customers, since a flip then touches much of the other's table.
class LazyNeighbourhood {
 public:
  explicit LazyNeighbourhood(const CostIndex& index)
      : evaluator_(index), sites_(index.sites()), bits_(words_for(sites_)) {}

  void assign(std::span<const int> open_sites) {
    open_sites_.assign(open_sites.begin(), open_sites.end());
    cost_.reset();
    std::ranges::fill(bits_, 0);
    for (const int site : open_sites) flip_site(bits_, site);
  }

  int sites() const { return sites_; }
  bool is_open(int site) const { return has_site(bits_, site); }
  const std::vector<int>& open_sites() const { return open_sites_; }
  int open_count() const { return static_cast<int>(open_sites_.size()); }
  bool can_flip(int site) const { return open_count() > 1 || !is_open(site); }

  Cost cost() {
    if (!cost_) cost_ = evaluator_.cost_or_bound(bits_, infinite_cost);
    return *cost_;
  }

  /// A positive result of these two is only a lower bound on the true change.
  Cost flip_delta(int site) { return delta({site}); }
  Cost swap_delta(int entering, int leaving) { return delta({entering, leaving}); }

  void flip(int site) {
    cost_.reset();
    flip_site(bits_, site);
    const auto place = std::ranges::lower_bound(open_sites_, site);
    if (is_open(site)) {
      open_sites_.insert(place, site);
    } else {
      open_sites_.erase(place);
    }
  }

 private:
  Cost delta(std::initializer_list<int> flips) {
    const Cost before = cost();
    for (const int site : flips) flip_site(bits_, site);
    const Cost after = evaluator_.cost_or_bound(bits_, before + 1);
    for (const int site : flips) flip_site(bits_, site);
    return after - before;
  }

  CachedEvaluator evaluator_;
  int sites_;
  std::vector<std::uint64_t> bits_;
  std::vector<int> open_sites_;
  std::optional<Cost> cost_;
};

}  // namespace uflab

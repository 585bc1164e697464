#pragma once

#include <span>
#include <vector>

#include "solver/evaluate/cost_index.hpp"
#include "solver/evaluate/site_set.hpp"

namespace uflab {

/// The cost of a set of sites, from scratch. Each thread needs its own.
class Evaluator {
 public:
  explicit Evaluator(const CostIndex& index)
      : index_(index), listed_(index.sites()), is_open_(index.sites()) {}

  /// The sites must be distinct. If their number isn't allowed, the cost is `infinite_cost`.
  Cost cost(std::span<const int> open_sites);

  // The next two are for the published algorithms, and know nothing of a count.

  /// The cost if it is below `limit`, and otherwise `infinite_cost`, which is quicker to find out.
  Cost cost_below(SiteBits open_sites, Cost limit) {
    const Cost cost = cost_or_bound(open_sites, limit);
    return cost < limit ? cost : infinite_cost;
  }

  /// The cost if it is below `limit`, and otherwise a value from `limit` up to the cost.
  Cost cost_or_bound(SiteBits open_sites, Cost limit);

 private:
  /// It may stop early, with a value that is at least `limit`.
  Cost service_cost(std::span<const int> open_sites, Cost limit);
  Cost walk_rankings(std::span<const int> open_sites, Cost limit);

  const CostIndex& index_;
  std::vector<int> listed_;
  std::vector<std::uint8_t> is_open_;
};

}  // namespace uflab

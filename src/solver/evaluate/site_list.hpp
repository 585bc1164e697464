#pragma once

#include <algorithm>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "uflab/instance.hpp"

namespace uflab {

/// Puts an algorithm's list of open sites into `sorted`. Throws std::invalid_argument unless they
/// are distinct, and each is one of the instance's `sites`.
inline void sort_and_check(std::span<const int> open_sites, int sites, std::vector<int>& sorted) {
  sorted.assign(open_sites.begin(), open_sites.end());
  if (!std::ranges::is_sorted(sorted)) std::ranges::sort(sorted);
  if (!sorted.empty() && (sorted.front() < 0 || sorted.back() >= sites)) {
    throw std::invalid_argument("it opened a site outside 0 to " + std::to_string(sites - 1));
  }
  if (const auto twice = std::ranges::adjacent_find(sorted); twice != sorted.end()) {
    throw std::invalid_argument("it listed site " + std::to_string(*twice) + " twice");
  }
}

inline void require_claimed_cost(Cost claimed, Cost true_cost) {
  if (claimed == true_cost) return;
  throw std::runtime_error("it claimed the cost " + std::to_string(claimed) +
                           " for sites that cost " + std::to_string(true_cost));
}

}  // namespace uflab

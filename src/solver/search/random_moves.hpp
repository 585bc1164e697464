#pragma once

#include <vector>

#include "solver/evaluate/neighbourhood.hpp"
#include "solver/evaluate/site_set.hpp"
#include "uflab/random.hpp"

namespace uflab {

inline int random_item(std::span<const int> items, Random& random) {
  return items.size() == 1 ? items[0] : items[random.below(static_cast<int>(items.size()))];
}

template <typename Solution>
int random_open_site(const Solution& solution, Random& random) {
  return solution.open_sites()[random.below(solution.open_count())];
}

/// There must be one.
template <typename Solution>
int random_closed_site(const Solution& solution, Random& random) {
  return closed_site(solution.open_sites(), random.below(solution.sites() - solution.open_count()));
}

}  // namespace uflab

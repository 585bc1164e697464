#pragma once

#include <span>

#include "uflab/random.hpp"

namespace uflab {

inline int random_item(std::span<const int> items, Random& random) {
  return items.size() == 1 ? items[0] : items[random.below(static_cast<int>(items.size()))];
}

template <typename Solution>
int random_open_site(const Solution& solution, Random& random) {
  return solution.open_sites()[random.below(solution.open_count())];
}

/// At least one site must be closed.
template <typename Solution>
int random_closed_site(const Solution& solution, Random& random) {
  int site = random.below(solution.sites() - solution.open_count());
  for (const int open : solution.open_sites()) site += open <= site ? 1 : 0;
  return site;
}

}  // namespace uflab

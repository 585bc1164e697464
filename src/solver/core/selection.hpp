#pragma once

#include <algorithm>
#include <span>

#include "uflab/instance.hpp"

namespace uflab {

/// The sites that the Lagrangian relaxation opens: those with a negative reduced cost, or the
/// cheapest ones if those are too few or too many.
struct Selection {
  /// Sums are cut off here, so that they can't overflow.
  static constexpr Cost limit = Cost{1} << 61;

  /// It reorders the reduced costs, which must be within `limit` of 0.
  Selection(std::span<Cost> reduced_costs, int least, int most);

  /// What the total gains if a site with this reduced cost is forced the other way.
  Cost penalty(Cost reduced_cost, bool is_chosen) const {
    return is_chosen ? replacement - reduced_cost : reduced_cost - displaced;
  }

  /// False if no number of the sites is allowed. Then none is chosen.
  bool is_possible = true;
  /// The sum of the chosen reduced costs.
  Cost total = 0;
  /// The sites below this are chosen, and so are `ties` of those at it.
  Cost threshold = 0;
  int ties = 0;
  /// The reduced cost that comes in if a chosen site is closed, and the one that goes if another
  /// is opened. Each is 0 if the count may change instead.
  Cost replacement = 0;
  Cost displaced = 0;
};

}  // namespace uflab

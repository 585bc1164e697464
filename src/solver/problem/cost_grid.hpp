#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "solver/problem/input_costs.hpp"
#include "uflab/instance.hpp"

namespace uflab {

/// How an input's costs become whole numbers.
struct CostGrid {
  DecimalScale scale;
  bool rounded = false;
  /// Costs above this count as "can't be used".
  double ceiling = 0;
  Cost forbidden = infinite_cost;

  Cost cost_of(double value) const {
    // A closed site's costs were not measured, and may not fit.
    const double scaled = std::min(scale.round_up(value), 0x1p61);
    return value > ceiling ? forbidden : static_cast<Cost>(scaled);
  }
};

/// If all of a customer's costs stand for infinity, the optimum would include one as a real cost.
/// This throws InputError for such a customer, or adds a notice where there is doubt.
void check_huge_costs(InputCosts& input, const std::string& place);

/// The coarsest grid that holds every cost, or else the finest on which every sum fits. Throws
/// InputError, naming `source`, if a matrix or lanes can't serve a customer.
CostGrid choose_grid(const InputCosts& input, const std::string& source, int threads,
                     std::vector<std::string>& notices);

}  // namespace uflab

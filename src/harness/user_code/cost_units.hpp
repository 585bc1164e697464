#pragma once

#include <cmath>

#include "solver/problem/scaled_problem.hpp"

namespace uflab {

/// The step between an instance's integer costs and the input's units, as plain data that another
/// process can use. One of the two powers of ten is 1.
struct CostUnits {
  double multiplier = 1;
  double divisor = 1;
  /// What a pair that can't be used costs. Every solution that serves everyone costs less.
  Cost forbidden = infinite_cost;

  double finite_value(Cost cost) const { return static_cast<double>(cost) * multiplier / divisor; }
  double value(Cost cost) const { return cost < forbidden ? finite_value(cost) : HUGE_VAL; }
  Cost cost(double value) const {
    return std::isinf(value) ? forbidden : std::llrint(value * divisor / multiplier);
  }
};

inline CostUnits units_of(const ScaledProblem& problem) {
  CostUnits units;
  const double step = problem.to_input_units(1);
  if (step >= 1) units.multiplier = step;
  if (step < 1) units.divisor = std::pow(10.0, std::round(-std::log10(step)));
  units.forbidden = problem.forbidden_cost();
  return units;
}

/// Calls `visit` with each fixed cost, and then with each site's service costs.
template <typename Visit>
void for_each_cost(const Instance& instance, Visit visit) {
  for (int site = 0; site < instance.sites(); ++site) visit(instance.fixed_cost(site));
  for (int site = 0; site < instance.sites(); ++site) {
    for (const Cost cost : instance.service_costs(site)) visit(cost);
  }
}

}  // namespace uflab

#pragma once

#include <vector>

#include "solver/core/selection.hpp"
#include "solver/view/cost_view.hpp"

namespace uflab {

/// The lower bound that some multipliers give, from pricing every site. docs/algorithms.md has the
/// formulas. The multipliers are first rounded to a power of two at which no sum has an error.
class LagrangianBound {
 public:
  /// `magnitude` is about the cost of a solution. If the team has been stopped, it is void. If
  /// `only` has some sites, in the view's order, the view may leave out the others.
  LagrangianBound(const CostView& view, std::vector<double> multipliers, double magnitude,
                  const Team& team, std::span<const int> only = {});

  /// If it has left out sites, it is no bound, and their reduced costs are too high.
  bool is_complete() const { return is_complete_; }
  /// No solution costs less.
  Cost bound() const { return to_cost(value_); }
  /// The same before it is rounded up to a whole number.
  double value() const { return static_cast<double>(value_) * unit_; }

  const std::vector<double>& multipliers() const { return multipliers_; }
  /// A site's fixed cost less its contributions.
  double reduced_cost(int site) const { return static_cast<double>(reduced_costs_[site]) * unit_; }

  /// The bounds on the solutions in which the site is open, and on those in which it is closed.
  Cost bound_if_open(int site) const;
  Cost bound_if_closed(int site) const;

  double work() const { return work_; }

 private:
  Selection price(const CostView& view, double magnitude, const Team& team,
                  std::span<const int> only);
  Cost to_cost(Cost value) const;

  std::vector<double> multipliers_;
  /// The integers below count units of two to the power of minus this.
  int fraction_bits_ = 0;
  double unit_ = 1;
  std::vector<Cost> reduced_costs_;
  Cost value_ = 0;
  double work_ = 0;
  bool is_complete_ = true;
  Selection selection_;
};

}  // namespace uflab

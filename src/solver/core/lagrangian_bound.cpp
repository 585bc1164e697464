#include "solver/core/lagrangian_bound.hpp"

#include <cmath>
#include <utility>

namespace uflab {

LagrangianBound::LagrangianBound(const CostView& view, std::vector<double> multipliers,
                                 double magnitude, const Team& team, std::span<const int> only)
    : multipliers_(std::move(multipliers)), selection_(price(view, magnitude, team, only)) {
  value_ += selection_.total;
}

Selection LagrangianBound::price(const CostView& view, double magnitude, const Team& team,
                                 std::span<const int> only) {
  // A site's contributions are at most the sum of the multipliers, and a double holds 53 bits.
  constexpr double room = 0x1p52;
  const auto sunk = static_cast<double>(view.terms().sunk);
  // The bound must hold whatever the steps have made of the multipliers.
  double sum = 0;
  for (int k = 0; k < view.customers(); ++k) {
    double& multiplier = multipliers_[k];
    sum += multiplier = multiplier > 0 ? std::min(multiplier, static_cast<double>(view.cap(k))) : 0;
  }
  while (fraction_bits_ < 32 && std::ldexp(sum + magnitude + sunk, fraction_bits_ + 1) < room)
    ++fraction_bits_;
  unit_ = std::ldexp(1, -fraction_bits_);
  const double units = std::ldexp(1, fraction_bits_);
  const double shrinking = room / std::max(room, sum);
  value_ = view.terms().sunk << fraction_bits_;
  for (int k = 0; k < view.customers(); ++k) {
    // Adding and taking away 2^52 rounds to a whole number.
    const double whole = (multipliers_[k] * shrinking * units + room) - room;
    multipliers_[k] = whole * unit_;
    value_ += static_cast<Cost>(whole);
  }

  const CostView::Prices prices = view.price(multipliers_, only, team);
  is_complete_ = prices.is_complete;
  work_ = prices.work;
  reduced_costs_.resize(view.sites());
  for (int site = 0; site < view.sites(); ++site) {
    // Lowering a fixed cost that wouldn't fit keeps the bound valid.
    const Cost fixed = std::min(view.fixed_cost(site), Selection::limit >> fraction_bits_);
    reduced_costs_[site] =
        (fixed << fraction_bits_) - static_cast<Cost>(prices.contributions[site] * units);
  }
  std::vector<Cost> reordered = reduced_costs_;
  return {reordered, view.terms().count.least, view.terms().count.most};
}

// A bound may be rounded up, since costs are whole numbers.
Cost LagrangianBound::to_cost(Cost value) const {
  return (value + (Cost{1} << fraction_bits_) - 1) >> fraction_bits_;
}

Cost LagrangianBound::bound_if_open(int site) const {
  return to_cost(value_ + std::max<Cost>(0, selection_.penalty(reduced_costs_[site], false)));
}

Cost LagrangianBound::bound_if_closed(int site) const {
  return to_cost(value_ + std::max<Cost>(0, selection_.penalty(reduced_costs_[site], true)));
}

}  // namespace uflab

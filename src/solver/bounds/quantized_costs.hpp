#pragma once

#include <cstdint>
#include <vector>

#include "solver/bounds/dense_kernels.hpp"
#include "solver/bounds/relaxation.hpp"

namespace uflab {

/// Turns costs into units in which 16 bits hold any likely multiplier. Costs are rounded down, so
/// that a bound in these units is a bound on the true costs.
class Quantizer {
 public:
  /// The likely multipliers are within a few times those of `root`.
  Quantizer(const CostIndex& index, const Relaxation& root);

  /// Rounds down, and saturates at 2^40 units.
  std::int64_t to_units(Cost cost) const;
  /// Rounds up, which a bound may, since costs are whole numbers.
  Cost to_cost(std::int64_t units) const { return (units * divisor_ + factor_ - 1) / factor_; }

  /// The cost of a unit.
  double unit() const { return static_cast<double>(divisor_) / static_cast<double>(factor_); }
  bool rounds() const { return divisor_ > 1; }

 private:
  // One of these is 1.
  Cost factor_ = 1;
  Cost divisor_ = 1;
};

/// An instance in those units, with the customer's cheapest cost subtracted from each service cost
/// and multiplier. It takes 2 bytes a service cost, and orders the customers in its own way.
struct QuantizedCosts {
  QuantizedCosts(const CostIndex& index, const Relaxation& root);

  dense::Matrix matrix() const { return {service.data(), caps.size()}; }

  Quantizer quantizer;
  std::vector<std::int32_t> fixed;
  /// A cost above the customer's cap is cut to the cap, which no multiplier exceeds.
  AlignedVector<std::int16_t> service;
  AlignedVector<std::int16_t> caps;
  AlignedVector<std::int16_t> root_multipliers;
};

}  // namespace uflab

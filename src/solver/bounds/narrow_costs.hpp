#pragma once

#include <cstdint>
#include <vector>

#include "solver/bounds/dense_kernels.hpp"
#include "solver/bounds/relaxation.hpp"
#include "solver/evaluate/cost_index.hpp"

namespace uflab {

/// Turns costs into units of which 16 bits hold any likely price. Costs are rounded down, so that a
/// bound in these units is a bound on the true costs.
class NarrowScale {
 public:
  /// The likely prices are within a few times those of `root`.
  NarrowScale(const CostIndex& index, const Relaxation& root);

  /// Rounded down. Beyond 2^40 units it saturates.
  std::int64_t narrow(Cost cost) const;
  /// Rounded up, since costs are whole numbers.
  Cost widen(std::int64_t units) const { return (units * divisor_ + factor_ - 1) / factor_; }

  /// The cost of a unit.
  double unit() const { return static_cast<double>(divisor_) / static_cast<double>(factor_); }
  bool rounds() const { return divisor_ > 1; }

 private:
  // One of these is 1.
  Cost factor_ = 1;
  Cost divisor_ = 1;
};

/// An instance in narrow units, with each service cost and price taken above the customer's
/// cheapest cost. It takes 2 bytes a service cost. Its columns have an order of their own.
struct NarrowCosts {
  /// With more, the sum of the prices might not fit 32 bits.
  static constexpr int max_customers = 1 << 16;

  NarrowCosts(const CostIndex& index, const Relaxation& root);

  dense::Matrix matrix() const { return {service.data(), caps.size()}; }

  NarrowScale scale;
  std::vector<std::int32_t> fixed;
  /// A cost above the customer's cap is cut to the cap, which no price exceeds.
  AlignedVector<std::int16_t> service;
  AlignedVector<std::int16_t> caps;
  AlignedVector<std::int16_t> root_prices;
};

}  // namespace uflab

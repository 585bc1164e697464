#pragma once

#include <cstdint>
#include <span>

#include "solver/bounds/quantized_costs.hpp"

namespace uflab {

/// The dense loops for a matrix in which the multipliers reach, or exceed, few of the costs. A tile
/// is a site's costs in a block of `dense::padding` columns. Tiles that no multiplier reaches are
/// skipped, which changes no sum. Any number of threads may call it.
class Tiles {
 public:
  /// `costs` must outlive it.
  explicit Tiles(const QuantizedCosts& costs);

  /// The share of the tiles that the root's multipliers reach.
  double share_reached() const;

  /// As `dense::sum_contributions`, but it returns the number of tiles that it has read.
  std::int64_t sum_contributions(std::span<const int> sites, const std::int16_t* multipliers,
                                 std::int32_t* sums) const;

  /// As `dense::move_multipliers`.
  void move_multipliers(const dense::DualStep& step, std::size_t first, std::size_t end,
                        std::int16_t* multipliers) const;

 private:
  dense::Matrix margins() const { return {margins_.data(), padded_blocks_}; }
  /// The most that a multiplier has risen since the root, in the block that starts at `column`.
  std::int16_t rise(const std::int16_t* multipliers, std::size_t column) const;

  const QuantizedCosts& costs_;
  std::size_t blocks_;
  std::size_t padded_blocks_;
  /// A tile's margin is the least that a multiplier must rise from the root's to meet its cost.
  AlignedVector<std::int16_t> margins_;
};

}  // namespace uflab

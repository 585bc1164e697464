#pragma once

#include <cstdint>
#include <span>

#include "solver/bounds/narrow_costs.hpp"

namespace uflab {

/// The dense loops for a matrix in which the prices reach few of a row's costs. A tile is a site's
/// costs in a block of `dense::padding` columns. Those that no price reaches are skipped, which
/// changes no sum. Any number of threads may call it.
class Tiles {
 public:
  /// `costs` must outlive it.
  explicit Tiles(const NarrowCosts& costs);

  /// The share of the tiles that the root's prices reach.
  double share_reached() const;

  /// As `dense::sum_offers`. Adds the tiles that it reads to `tiles_read`.
  std::int32_t sum_offers(std::span<const int> sites, const std::int16_t* prices,
                          std::int32_t* offers, std::int64_t& tiles_read) const;

  /// As `dense::move_prices`.
  void move_prices(const dense::PriceStep& step, std::size_t first, std::size_t end,
                   std::int16_t* prices) const;

 private:
  dense::Matrix margins() const { return {margins_.data(), padded_blocks_}; }
  /// The most that any price has risen since the root, in the block that starts at this column.
  std::int16_t rise(const std::int16_t* prices, std::size_t column) const;

  const NarrowCosts& costs_;
  std::size_t blocks_;
  std::size_t padded_blocks_;
  /// For each tile, the least that a price must rise from the root's to meet its cost.
  AlignedVector<std::int16_t> margins_;
};

}  // namespace uflab

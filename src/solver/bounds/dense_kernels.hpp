#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

/// The vector loops of the dense bound. They use integers alone, so every instruction set gives the
/// same tree.
namespace uflab::dense {

/// Rows, prices and caps start on a cache line, and are padded with zeros to a multiple of this.
inline constexpr std::size_t padding = 128;

/// The weight of a site that is wholly open.
inline constexpr int whole_weight = 1 << 10;

/// One row for each site. No cost or price is negative, and the prices add up to less than 2^31.
struct Matrix {
  const std::int16_t* costs = nullptr;
  std::size_t columns = 0;

  const std::int16_t* row(int site) const { return costs + site * columns; }
};

/// Lowers each cap to the least cost among the sites, and each price to its cap.
void cap_prices(Matrix matrix, std::span<const int> sites, std::int16_t* caps,
                std::int16_t* prices);

/// Sums, for each of the sites, how far the prices exceed its costs. Returns the sum of the prices.
std::int32_t sum_offers(Matrix matrix, std::span<const int> sites, const std::int16_t* prices,
                        std::int32_t* offers);

/// As `sum_offers`, but it reads a site's costs in a block of `padding` columns only if its margin
/// there is below the block's rise. `margins` has a column for each block. Returns the blocks read.
std::int64_t sum_offers_in_reach(Matrix matrix, Matrix margins, const std::int16_t* rises,
                                 std::span<const int> sites, const std::int16_t* prices,
                                 std::int32_t* offers);

struct PriceStep {
  /// The sites that are partly open, and how much.
  std::span<const int> sites;
  const std::int16_t* weights = nullptr;
  /// A customer whom nobody serves raises its price by `scales[customer] * length / 2^16`.
  const std::int16_t* scales = nullptr;
  std::int16_t length = 0;
  const std::int16_t* caps = nullptr;
};

/// Moves each price by the weight that it lacks, or has too much, among the sites that it exceeds.
/// Only the columns from `first` to `end` move, both multiples of `padding`.
void move_prices(Matrix matrix, const PriceStep& step, std::size_t first, std::size_t end,
                 std::int16_t* prices);

}  // namespace uflab::dense

#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

/// The vector loops of the dense bound. They use integers alone, so every instruction set gives the
/// same tree.
namespace uflab::dense {

/// Rows, multipliers and caps start on a cache line, and are padded with zeros to a multiple of
/// this.
inline constexpr std::size_t padding = 128;

/// A primal estimate of 1, in fixed point.
inline constexpr int fully_open = 1 << 10;

/// It has a row for each site. No cost or multiplier is negative, and the multipliers add up to
/// less than 2^31.
struct Matrix {
  const std::int16_t* costs = nullptr;
  std::size_t columns = 0;

  const std::int16_t* row(int site) const { return costs + site * columns; }
};

/// Lowers each cap to the least cost among the sites, and each multiplier to its cap.
void cap_multipliers(Matrix matrix, std::span<const int> sites, std::int16_t* caps,
                     std::int16_t* multipliers);

/// A customer's contribution to a site is how far its multiplier exceeds its cost there. This sums
/// the contributions to each of the sites, and returns the sum of the multipliers.
std::int32_t sum_contributions(Matrix matrix, std::span<const int> sites,
                               const std::int16_t* multipliers, std::int32_t* sums);

/// As `sum_contributions`, but it reads a site's costs in a block of `padding` columns only if its
/// margin there is below the block's rise, as `Tiles` defines them. Returns the blocks read.
std::int64_t sum_contributions_in_reach(Matrix matrix, Matrix margins, const std::int16_t* rises,
                                        std::span<const int> sites, const std::int16_t* multipliers,
                                        std::int32_t* sums);

struct DualStep {
  /// The sites that are partly open, and their primal estimates.
  std::span<const int> sites;
  const std::int16_t* primal = nullptr;
  /// A customer whom nobody serves raises its multiplier by `scales[customer] * size / 2^16`.
  const std::int16_t* scales = nullptr;
  std::int16_t size = 0;
  const std::int16_t* caps = nullptr;
};

/// Moves each multiplier along its subgradient: 1 less the primal estimates of the sites that it
/// reaches. Only the columns from `first` to `end` move. Both are multiples of `padding`.
void move_multipliers(Matrix matrix, const DualStep& step, std::size_t first, std::size_t end,
                      std::int16_t* multipliers);

}  // namespace uflab::dense

#pragma once

// The vector loops, compiled for several instruction sets and chosen at run time. All are integer
// arithmetic, so every set gives the same answer.

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>

#include "uflab/instance.hpp"

namespace uflab::kernels {

/// Rows of bytes are padded with zeros to a multiple of this.
inline constexpr std::size_t byte_row_padding = 64;

/// The sum of each column's minimum over the chosen `rows`, of which there is at least one. It may
/// stop early, with a partial sum that is at least `limit`.
Cost sum_of_minima(const Cost* matrix, std::size_t columns, std::span<const int> rows, Cost limit);
Cost sum_of_minima(const std::uint8_t* matrix, std::size_t columns, std::span<const int> rows,
                   Cost limit);

/// The sum over `customers` columns of what each pays at its least rank in the chosen `rows`.
/// `ranked_costs` has `sites` costs for one customer after another.
Cost sum_at_least_ranks(const std::uint8_t* ranks, std::span<const int> rows,
                        const Cost* ranked_costs, std::size_t sites, std::size_t customers);

/// The service cost after a swap. `entering` and `leaving` are the two sites' rows of costs, and
/// `first` and `second` are each customer's two lowest costs among the sites open before it.
Cost sum_after_swap(std::span<const Cost> entering, const Cost* leaving, const Cost* first,
                    const Cost* second);

/// Lists the positions where `values` is below `limits`, and returns how many there are.
std::size_t find_below(std::span<const Cost> values, const Cost* limits, int* positions);

/// Lists the positions where either array holds `value`, and returns how many there are.
std::size_t find_either(std::span<const int> first, const int* second, int value, int* positions);

/// Lists the positions of the least value among those whose `barred_until` is at most `now`, and
/// returns how many there are.
std::size_t find_least(std::span<const Cost> values, const std::int64_t* barred_until,
                       std::int64_t now, int* positions);

/// The instruction set in use, such as "AVX2".
std::string instruction_set();

}  // namespace uflab::kernels

#include "solver/problem/fingerprint.hpp"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <algorithm>
#include <array>
#include <bit>
#include <utility>

#include <fmt/format.h>

namespace uflab {
namespace {

template <typename Items>
std::uint64_t hash_of(const Items& items, std::uint64_t seed) {
  static_assert(std::endian::native == std::endian::little, "fingerprints hash the raw bytes");
  return XXH64(items.data(), items.size() * sizeof(items[0]), seed);
}

// The hash that the matrix would have. Threads compute its rows, and take turns to hash them.
std::uint64_t hash_rows(const InputCosts& input, std::uint64_t seed, int threads) {
  constexpr std::size_t costs_per_turn = 1 << 15;
  const std::size_t width = input.customers();
  const std::size_t rows = std::max<std::size_t>(1, costs_per_turn / width);
  XXH64_state_t state;
  XXH64_reset(&state, seed);
  std::vector<double> costs(rows * width);
#pragma omp parallel for num_threads(threads) ordered schedule(static, 1) firstprivate(costs)
  for (std::size_t first = 0; first < input.sites(); first += rows) {
    const std::size_t count = std::min(rows, input.sites() - first);
    for (std::size_t k = 0; k < count; ++k)
      input.write_row(first + k, std::span(costs).subspan(k * width, width));
#pragma omp ordered
    XXH64_update(&state, costs.data(), count * width * sizeof(double));
  }
  return XXH64_digest(&state);
}

std::uint64_t hash_definition(const InputCosts& input, std::uint64_t seed) {
  if (input.lanes) return hash_of(input.lanes->list, seed);
  const DistanceRule rule = input.points->rule_for(DecimalScale());
  const WeightedPoints& customers = input.points->customer_points();
  std::uint64_t hash = hash_of(std::array{static_cast<double>(rule.metric), rule.most_steps,
                                          rule.to_grid, static_cast<double>(input.customers())},
                               seed);
  for (const auto* column : {&customers.x, &customers.y, &customers.z, &customers.factors})
    hash = hash_of(*column, hash);
  return hash_of(input.points->site_points(), hash);
}

// Hashing a billion costs takes a second. But an instance that release 2 could read as a matrix
// must keep its fingerprint.
std::uint64_t hash_service(const InputCosts& input, std::uint64_t seed, int threads) {
  if (input.has_matrix()) return hash_of(input.service, seed);
  return had_matrix_in_release_2(input) ? hash_rows(input, seed, threads)
                                        : hash_definition(input, seed);
}

}  // namespace

bool had_matrix_in_release_2(const InputCosts& input) {
  return !input.count && !input.max_distance && std::ssize(input.fixed) <= max_matrix_sites &&
         std::cmp_less_equal(input.sites() * input.customers(), max_matrix_costs) &&
         !(input.points && input.points->rule_for(DecimalScale()).metric == Metric::straight_floor);
}

std::uint64_t fingerprint_of(const InputCosts& input, int threads) {
  std::uint64_t hash = hash_service(input, hash_of(input.fixed, 0), threads);
  if (input.has_site(SiteStatus::open) || input.has_site(SiteStatus::closed))
    hash = hash_of(input.statuses, hash);
  if (input.count) {
    const std::int64_t most = input.count->number;
    hash = hash_of(std::array{input.count->is_exact ? most : 1, most}, hash);
  }
  return hash;
}

std::string to_hex(std::uint64_t fingerprint) { return fmt::format("{:016x}", fingerprint); }

}  // namespace uflab

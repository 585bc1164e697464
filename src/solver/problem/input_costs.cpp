#include "solver/problem/input_costs.hpp"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <algorithm>
#include <bit>

#include "support/error.hpp"
#include "support/memory_at_hand.hpp"

namespace uflab {

bool InputCosts::has_site(SiteStatus wanted) const {
  return std::ranges::find(statuses, wanted) != statuses.end();
}

void check_size(std::int64_t sites, std::int64_t customers, const std::string& place) {
  if (sites < 1 || customers < 1) {
    throw InputError("{}: an instance needs at least one site and one customer", place);
  }
  if (sites > max_sites || customers > max_customers || sites * customers > max_service_costs) {
    throw InputError(
        "{}: {} sites by {} customers is over the limit of {} sites, {} customers and {} costs",
        place, sites, customers, max_sites, max_customers, max_service_costs);
  }
}

void check_room(std::int64_t sites, std::int64_t customers, const std::string& place) {
  check_size(sites, customers, place);
  require_memory(
      bytes_per_cost * sites * customers,
      fmt::format("{}: an instance of {} sites by {} customers", place, sites, customers));
}

std::uint64_t fingerprint_of(const InputCosts& input) {
  static_assert(std::endian::native == std::endian::little, "fingerprints hash the raw bytes");
  std::uint64_t hash = 0;
  for (const std::vector<double>* costs : {&input.fixed, &input.service}) {
    hash = XXH64(costs->data(), costs->size() * sizeof(double), hash);
  }
  if (input.has_site(SiteStatus::open) || input.has_site(SiteStatus::closed)) {
    hash = XXH64(input.statuses.data(), input.statuses.size(), hash);
  }
  return hash;
}

}  // namespace uflab

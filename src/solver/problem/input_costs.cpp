#include "solver/problem/input_costs.hpp"

#include <algorithm>

#include "support/error.hpp"
#include "support/memory_at_hand.hpp"
#include "support/strings.hpp"

namespace uflab {

std::size_t InputCosts::customers() const {
  if (has_matrix()) return service.size() / fixed.size();
  return points ? points->customers() : lanes->customers;
}

double InputCosts::at(std::size_t site, std::size_t customer) const {
  if (has_matrix()) return service[site * customers() + customer];
  if (points) return points->at(site, customer);
  const auto row = std::ranges::equal_range(lanes->list, site, {}, &Lane::site);
  const auto found = std::ranges::equal_range(row, customer, {}, &Lane::customer);
  return found.empty() ? HUGE_VAL : found.front().cost;
}

void InputCosts::write_row(std::size_t site, std::span<double> costs) const {
  if (has_matrix()) {
    std::copy_n(&service[site * costs.size()], costs.size(), costs.begin());
  } else if (points) {
    points->write_row(site, costs);
  } else {
    std::ranges::fill(costs, HUGE_VAL);
    for (const Lane& lane : std::ranges::equal_range(lanes->list, site, {}, &Lane::site))
      costs[lane.customer] = lane.cost;
  }
}

bool InputCosts::has_site(SiteStatus wanted) const {
  return std::ranges::find(statuses, wanted) != statuses.end();
}

std::string InputCosts::quoted_customer(std::size_t customer) const {
  return customer_names.empty() ? std::to_string(customer + 1)
                                : in_quotes(customer_names[customer]);
}

bool suits_matrix(std::int64_t sites, std::int64_t customers, std::int64_t lanes) {
  constexpr std::int64_t small_matrix = 1'000'000;
  constexpr std::int64_t most_costs_per_lane = 4;
  return sites <= max_matrix_sites &&
         sites * customers <= std::max(small_matrix, most_costs_per_lane * lanes);
}

void fill_matrix(InputCosts& input, const std::string& place, int threads) {
  if (input.has_matrix()) return;
  const std::size_t width = input.customers();
  check_room(std::ssize(input.fixed), static_cast<std::int64_t>(width), place);
  threads = threads_for_table(input.sites() * width, threads);
  std::vector<double> service = large_table<double>(input.sites() * width, threads);
#pragma omp parallel for num_threads(threads) schedule(static)
  for (std::size_t site = 0; site < input.sites(); ++site)
    input.write_row(site, std::span(service).subspan(site * width, width));
  input.service = std::move(service);
  input.points.reset();
  input.lanes.reset();
}

void check_size(std::int64_t sites, std::int64_t customers, const std::string& place) {
  if (sites < 1 || customers < 1) {
    throw InputError("{}: an instance needs at least one site and one customer", place);
  }
  if (sites > max_sites || customers > max_customers) {
    throw InputError("{}: {} sites by {} customers is over the limit of {} sites and {} customers",
                     place, sites, customers, max_sites, max_customers);
  }
}

void check_room(std::int64_t sites, std::int64_t customers, const std::string& place) {
  check_size(sites, customers, place);
  const std::int64_t bytes = bytes_per_cost * sites * customers;
  if (sites > max_matrix_sites || sites * customers > max_matrix_costs) {
    throw InputError(
        "{}: a matrix of {} sites by {} customers would take {:.0f} GB, and is over the limit of "
        "{} sites and {} costs",
        place, sites, customers, 1e-9 * static_cast<double>(bytes), max_matrix_sites,
        max_matrix_costs);
  }
  require_memory(
      bytes, fmt::format("{}: an instance of {} sites by {} customers", place, sites, customers));
}

void check_count(const InputCosts& input, const std::string& place) {
  if (!input.count) return;
  const std::int64_t count = input.count->number;
  const std::int64_t sites = std::ssize(input.fixed);
  const std::int64_t open = std::ranges::count(input.statuses, SiteStatus::open);
  const std::int64_t closed = std::ranges::count(input.statuses, SiteStatus::closed);
  const std::string start =
      fmt::format("{}: {} {} can't be opened", place, input.count->is_exact ? "exactly" : "at most",
                  counted(count, "site"));
  if (count < 1) throw InputError("{}: a solution has at least one", start);
  if (count > sites) throw InputError("{}: the instance has {}", start, sites);
  if (count < open) throw InputError("{}: {} must stay open", start, open);
  if (input.count->is_exact && count > sites - closed)
    throw InputError("{}: {} of the {} must stay closed", start, closed, sites);
}

void refuse_unserved(const InputCosts& input, std::size_t customer, const std::string& place) {
  throw InputError(
      "{}: no site {}can serve customer {}{}", place,
      input.has_site(SiteStatus::closed) ? "that may open " : "", input.quoted_customer(customer),
      input.max_distance ? fmt::format(" within the distance of {}", *input.max_distance) : "");
}

}  // namespace uflab

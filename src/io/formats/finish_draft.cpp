// Turns a draft into an instance's costs, by applying the demands and the user's options.

#include <algorithm>
#include <cmath>
#include <numeric>
#include <sstream>
#include <unordered_map>

#include "io/formats/draft.hpp"
#include "solver/problem/cost_grid.hpp"
#include "support/error.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

void set_fixed_costs(Draft& draft, Parsing& parsing) {
  Places& sites = draft.sites;
  if (const std::optional<double> cost = parsing.reading.fixed_cost) {
    if (!sites.fixed.empty())
      parsing.notices.push_back(fmt::format("{} replaces the fixed costs in the file", *cost));
    sites.fixed.assign(sites.count, std::abs(*cost));
    draft.read_as += fmt::format("; every fixed cost is {}", *cost);
  }
  if (sites.fixed.empty()) {
    throw InputError(
        "{}: the fixed costs are missing. This reads as {}. Give one for all sites with "
        "--fixed-cost NUMBER, or name their column with --column fixed_cost=HEADING{}, or list "
        "them in a table of sites: solve SITES --costs FILE",
        draft.place, draft.read_as,
        draft.first_heading.empty() ? ""
                                    : fmt::format(" (for the first, --column fixed_cost={})",
                                                  shell_quote(draft.first_heading)));
  }
}

void set_status(Places& sites, const std::string& name, SiteStatus status,
                std::vector<SiteStatus>& chosen) {
  const std::vector<std::size_t> found = places_called(sites, name);
  if (found.empty() && name.find(',') != std::string::npos) {
    std::istringstream names(name);
    for (std::string one; std::getline(names, one, ',');)
      set_status(sites, std::string(trim(one)), status, chosen);
    return;
  }
  const std::string start = fmt::format("{}: {} is to stay {}, but", sites.source, in_quotes(name),
                                        status == SiteStatus::open ? "open" : "closed");
  if (found.empty() && sites.names.empty())
    throw InputError("{} the sites are numbered from 0 to {}", start, sites.count - 1);
  if (found.empty()) {
    throw InputError("{} no site has that name; the nearest is {}", start,
                     in_quotes(nearest(name, sites.names)));
  }
  if (found.size() > 1) throw InputError("{} {} sites have that name", start, found.size());
  if (chosen[found[0]] != SiteStatus::free && chosen[found[0]] != status)
    throw InputError("{} also open", start);
  sites.statuses[found[0]] = chosen[found[0]] = status;
}

void set_statuses(Draft& draft, const Reading& reading) {
  Places& sites = draft.sites;
  sites.statuses.resize(sites.count);
  std::vector<SiteStatus> chosen(sites.count);
  for (const std::string& name : reading.open) set_status(sites, name, SiteStatus::open, chosen);
  for (const std::string& name : reading.closed)
    set_status(sites, name, SiteStatus::closed, chosen);
  const auto open = std::ranges::count(sites.statuses, SiteStatus::open);
  const auto closed = std::ranges::count(sites.statuses, SiteStatus::closed);
  if (open > 0) draft.read_as += fmt::format("; {} must stay open", counted(open, "site"));
  if (closed > 0) draft.read_as += fmt::format("; {} must stay closed", counted(closed, "site"));
  if (open + closed == 0) sites.statuses.clear();
}

// A table of distances between the same places often leaves out its diagonal, or one half.
void notice_pairs_left_out(const Draft& draft, Parsing& parsing) {
  std::unordered_map<std::string_view, std::size_t> sites;
  for (std::size_t k = 0; k < draft.sites.names.size(); ++k) sites.emplace(draft.sites.names[k], k);
  std::vector<std::pair<std::size_t, std::size_t>> shared;
  for (std::size_t k = 0; k < draft.customers.names.size(); ++k) {
    if (const auto site = sites.find(draft.customers.names[k]); site != sites.end())
      shared.emplace_back(site->second, k);
  }
  if (shared.size() < 2) return;
  const auto lacks = [&](std::size_t from, std::size_t to) {
    return std::isinf(
        draft.service[shared[from].first * draft.customers.count + shared[to].second]);
  };
  bool diagonal = true;
  bool half = shared.size() > 2;
  for (std::size_t one = 0; one < shared.size(); ++one) {
    diagonal = diagonal && lacks(one, one);
    for (std::size_t other = 0; half && other < one; ++other)
      half = lacks(one, other) != lacks(other, one);
  }
  if (diagonal) {
    parsing.notices.emplace_back(
        "no place has a cost to itself, so no site may serve its own place; write 0 if it may");
  }
  if (half) {
    parsing.notices.emplace_back(
        "each pair of places has a cost in one direction only, and the other can't be used; give "
        "both if it can");
  }
}

// Rounds away the noise in a product, so that 7 times 0.1 is 0.7 and not 0.7000000000000001.
double to_15_digits(double value) {
  double power = 1;
  while (value * power < 1e14 && power < 1e22) power *= 10;
  return value * power < 1e14 || value >= 1e15 ? value : std::rint(value * power) / power;
}

bool costs_are_per_unit(const Draft& draft, const Reading& reading) {
  const bool has_demands = !draft.customers.demands.empty();
  if (reading.costs_are == "per-unit" && !has_demands)
    throw InputError("{}: the costs are to be per unit, but there are no demands", draft.place);
  if (!reading.costs_are.empty()) return reading.costs_are == "per-unit";
  if (draft.per_unit || !has_demands) return has_demands && draft.per_unit.value_or(false);
  throw InputError(
      "{}: the customers have demands, so a cost could be for each unit or for the whole demand. "
      "Say --costs-are per-unit or --costs-are total",
      draft.place);
}

void weigh_service_costs(Draft& draft, const Reading& reading) {
  const bool per_unit = costs_are_per_unit(draft, reading);
  const double rate = reading.rate.value_or(1);
  if (!draft.customers.demands.empty())
    draft.read_as += per_unit ? "; costs are multiplied by demands" : "; costs cover whole demands";
  if (rate != 1) draft.read_as += fmt::format("; service costs are multiplied by {}", rate);
  if (!per_unit && rate == 1) return;
  for (std::size_t at = 0; at < draft.service.size(); ++at) {
    double& cost = draft.service[at];
    const double demand = per_unit ? draft.customers.demands[at % draft.customers.count] : 1;
    if (std::isfinite(cost)) cost = to_15_digits(cost * demand * rate);
  }
}

void measure_service_costs(Draft& draft, Metric metric, const Reading& reading, int threads) {
  if (reading.costs_are == "total")
    throw InputError("{}: costs from coordinates are always per unit of demand", draft.place);
  const bool has_demands = !draft.customers.demands.empty();
  const double rate = reading.rate.value_or(1);
  std::vector<double> weights = draft.customers.demands;
  weights.resize(draft.customers.count, 1);
  for (double& weight : weights) weight *= rate;
  check_room(std::ssize(draft.sites.positions), std::ssize(weights), draft.sites.source);
  const double fixed = std::accumulate(draft.sites.fixed.begin(), draft.sites.fixed.end(), 0.0);
  draft.service = costs_by_distance(metric, draft.sites.positions, draft.customers.positions,
                                    weights, fixed, threads);
  draft.read_as += fmt::format("; cost = {}{}{}", has_demands ? "demand x " : "", describe(metric),
                               rate == 1 ? "" : fmt::format(" x {}", rate));
}

std::vector<std::string> names_or_numbers(Places& places) {
  for (std::size_t k = places.names.size(); k < places.count; ++k)
    places.names.push_back(std::to_string(k));
  return std::move(places.names);
}

}  // namespace

InputCosts finish_draft(Draft draft, Parsing& parsing, int threads) {
  Places& sites = draft.sites;
  Places& customers = draft.customers;
  parsing.check_headings_were_found();
  check_size(std::int64_t(sites.count), std::int64_t(customers.count), draft.place);
  set_fixed_costs(draft, parsing);
  if (draft.metric) {
    measure_service_costs(draft, *draft.metric, parsing.reading, threads);
  } else {
    check_huge_costs(sites.fixed, draft.service, customers.names, draft.place, parsing.notices);
    notice_pairs_left_out(draft, parsing);
    if (draft.expects_demands && customers.demands.empty() && parsing.reading.costs_are.empty()) {
      parsing.notices.emplace_back(
          "the costs are per unit, but there are no demands, so each is 1; --customers FILE gives "
          "them");
    }
    weigh_service_costs(draft, parsing.reading);
  }
  set_statuses(draft, parsing.reading);

  InputCosts input;
  if (!sites.names.empty() || !customers.names.empty()) {
    input.site_names = names_or_numbers(sites);
    input.customer_names = names_or_numbers(customers);
  }
  if (!sites.positions.empty() && !customers.positions.empty() &&
      sites.on_globe == customers.on_globe) {
    input.geography = {sites.on_globe, std::move(sites.positions), std::move(customers.positions)};
    if (draft.metric == Metric::tsplib_geo) to_decimal_degrees(input.geography);
  }
  input.fixed = std::move(sites.fixed);
  input.service = std::move(draft.service);
  input.statuses = std::move(sites.statuses);
  input.demands = std::move(customers.demands);
  input.notices = std::move(parsing.notices);
  input.read_as = std::move(draft.read_as);
  return input;
}

}  // namespace uflab

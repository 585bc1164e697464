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

void set_count(Draft& draft, const Reading& reading) {
  if (reading.count && reading.max_count)
    throw InputError("{}: give an exact count or a greatest count, not both", draft.sites.source);
  if (reading.count) draft.count = {*reading.count, true};
  if (reading.max_count) draft.count = {*reading.max_count, false};
}

void set_fixed_costs(Draft& draft, Parsing& parsing) {
  Places& sites = draft.sites;
  if (const std::optional<double> cost = parsing.reading.fixed_cost) {
    if (!sites.fixed.empty())
      parsing.notices.push_back(fmt::format("{} replaces the fixed costs in the file", *cost));
    sites.fixed.assign(sites.count, std::abs(*cost));
    draft.read_as += fmt::format("; every fixed cost is {}", *cost);
  }
  if (sites.fixed.empty() && draft.count) {
    sites.fixed.assign(sites.count, 0);
    draft.read_as += "; there are no fixed costs";
  }
  if (sites.fixed.empty()) {
    throw InputError(
        "{}: the fixed costs are missing. This reads as {}. Give one for all sites with "
        "--fixed-cost NUMBER, or name their column with --column fixed_cost=HEADING{}, or list "
        "them in a table of sites: solve SITES --costs FILE. With --count NUMBER, none are needed",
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

// Returns what there is to add to the account of the reading.
std::string set_statuses(Places& sites, const Reading& reading) {
  sites.statuses.resize(sites.count);
  std::vector<SiteStatus> chosen(sites.count);
  for (const std::string& name : reading.open) set_status(sites, name, SiteStatus::open, chosen);
  for (const std::string& name : reading.closed)
    set_status(sites, name, SiteStatus::closed, chosen);
  const auto open = std::ranges::count(sites.statuses, SiteStatus::open);
  const auto closed = std::ranges::count(sites.statuses, SiteStatus::closed);
  std::string account;
  if (open > 0) account += fmt::format("; {} must stay open", counted(open, "site"));
  if (closed > 0) account += fmt::format("; {} must stay closed", counted(closed, "site"));
  if (open + closed == 0) sites.statuses.clear();
  return account;
}

// A table of distances between the same places often leaves out its diagonal, or one half.
void notice_pairs_left_out(InputCosts& input) {
  std::unordered_map<std::string_view, std::size_t> sites;
  for (std::size_t k = 0; k < input.site_names.size(); ++k) sites.emplace(input.site_names[k], k);
  std::vector<std::pair<std::size_t, std::size_t>> shared;
  for (std::size_t k = 0; k < input.customer_names.size(); ++k) {
    if (const auto site = sites.find(input.customer_names[k]); site != sites.end())
      shared.emplace_back(site->second, k);
  }
  if (shared.size() < 2) return;
  const auto lacks = [&](std::size_t from, std::size_t to) {
    return std::isinf(input.at(shared[from].first, shared[to].second));
  };
  bool diagonal = true;
  bool half = shared.size() > 2;
  for (std::size_t one = 0; one < shared.size(); ++one) {
    diagonal = diagonal && lacks(one, one);
    for (std::size_t other = 0; half && other < one; ++other)
      half = lacks(one, other) != lacks(other, one);
  }
  if (diagonal) {
    input.notices.emplace_back(
        "no place has a cost to itself, so no site may serve its own place; write 0 if it may");
  }
  if (half) {
    input.notices.emplace_back(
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

// A table's own numbers are the distances that `max_distance` limits.
void weigh_service_costs(Draft& draft, InputCosts& input, std::vector<Lane>& lanes,
                         const Reading& reading) {
  const bool per_unit = costs_are_per_unit(draft, reading);
  const double rate = reading.rate.value_or(1);
  const double limit = reading.max_distance.value_or(HUGE_VAL);
  if (!draft.customers.demands.empty())
    draft.read_as += per_unit ? "; costs are multiplied by demands" : "; costs cover whole demands";
  if (rate != 1) draft.read_as += fmt::format("; service costs are multiplied by {}", rate);
  const auto weigh = [&](double& cost, std::size_t customer) {
    if (cost > limit) cost = HUGE_VAL;
    if (std::isinf(cost) || (!per_unit && rate == 1)) return;
    cost = to_15_digits(cost * (per_unit ? draft.customers.demands[customer] : 1) * rate);
  };
  if (per_unit || rate != 1 || reading.max_distance) {
    for (std::size_t at = 0; at < input.service.size(); ++at)
      weigh(input.service[at], at % draft.customers.count);
  }
  for (Lane& lane : lanes) weigh(lane.cost, lane.customer);
  std::erase_if(lanes, [](const Lane& lane) { return std::isinf(lane.cost); });
}

void take_listed_costs(Draft& draft, InputCosts& input, const Reading& reading) {
  if (!reading.distances.empty()) {
    throw InputError(
        "{}: the distances are to be measured anew, but this file gives costs, which "
        "don't follow from coordinates",
        draft.place);
  }
  const auto lanes = std::make_shared<Lanes>(
      Lanes{draft.customers.count, draft.lanes ? std::move(*draft.lanes) : std::vector<Lane>()});
  if (draft.lanes) input.lanes = lanes;
  input.service = std::move(draft.service);
  check_huge_costs(input, draft.place);
  notice_pairs_left_out(input);
  if (draft.expects_demands && draft.customers.demands.empty() && reading.costs_are.empty()) {
    input.notices.emplace_back(
        "the costs are per unit, but there are no demands, so each is 1; --customers FILE gives "
        "them");
  }
  weigh_service_costs(draft, input, lanes->list, reading);
}

void measure_service_costs(Draft& draft, InputCosts& input, const Reading& reading, int threads) {
  if (reading.costs_are == "total")
    throw InputError("{}: costs from coordinates are always per unit of demand", draft.place);
  if (!reading.distances.empty() && draft.metric == Metric::great_circle) {
    throw InputError("{}: straight distances are for x and y, but these places are on the globe",
                     draft.place);
  }
  const Metric metric = reading.distances.empty() ? *draft.metric : Metric::straight_floor;
  const bool has_demands = !draft.customers.demands.empty();
  const double rate = reading.rate.value_or(1);
  std::vector<double> weights = draft.customers.demands;
  weights.resize(draft.customers.count, 1);
  for (double& weight : weights) weight *= rate;
  const double fixed = std::accumulate(input.fixed.begin(), input.fixed.end(), 0.0);
  input.points =
      std::make_shared<PointCosts>(metric, draft.sites.positions, draft.customers.positions,
                                   weights, fixed, reading.max_distance);
  if (suits_matrix(std::ssize(input.fixed), std::ssize(weights)))
    fill_matrix(input, draft.sites.source, threads);
  draft.read_as += fmt::format("; cost = {}{}{}", has_demands ? "demand x " : "", describe(metric),
                               rate == 1 ? "" : fmt::format(" x {}", rate));
}

Geography geography_of(Draft& draft) {
  Places& sites = draft.sites;
  Places& customers = draft.customers;
  if (sites.positions.empty() || customers.positions.empty() ||
      sites.on_globe != customers.on_globe)
    return {};
  Geography geography{sites.on_globe, std::move(sites.positions), std::move(customers.positions)};
  if (draft.metric == Metric::tsplib_geo) {
    for (std::vector<Position>* places : {&geography.sites, &geography.customers})
      std::ranges::transform(*places, places->begin(), to_decimal_degrees);
  }
  return geography;
}

std::vector<std::string> names_or_numbers(Places& places) {
  for (std::size_t k = places.names.size(); k < places.count; ++k)
    places.names.push_back(std::to_string(k));
  return std::move(places.names);
}

}  // namespace

InputCosts finish_draft(Draft draft, Parsing& parsing, int threads) {
  const Reading& reading = parsing.reading;
  parsing.check_headings_were_found();
  check_size(std::int64_t(draft.sites.count), std::int64_t(draft.customers.count), draft.place);
  set_count(draft, reading);
  set_fixed_costs(draft, parsing);
  const std::string statuses = set_statuses(draft.sites, reading);

  InputCosts input;
  input.fixed = std::move(draft.sites.fixed);
  input.statuses = std::move(draft.sites.statuses);
  input.notices = std::move(parsing.notices);
  input.count = draft.count;
  input.max_distance = reading.max_distance;
  if (!draft.sites.names.empty() || !draft.customers.names.empty()) {
    input.site_names = names_or_numbers(draft.sites);
    input.customer_names = names_or_numbers(draft.customers);
  }
  if (draft.metric) {
    measure_service_costs(draft, input, reading, threads);
  } else {
    take_listed_costs(draft, input, reading);
  }
  input.geography = geography_of(draft);
  input.demands = std::move(draft.customers.demands);
  input.read_as = draft.read_as + statuses;
  if (input.max_distance)
    input.read_as += fmt::format("; no customer is served from beyond {}", *input.max_distance);
  return input;
}

}  // namespace uflab

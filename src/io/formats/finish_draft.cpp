// Turns a draft into an instance's costs, by applying the demands and the user's options.

#include <algorithm>
#include <cmath>
#include <sstream>

#include "io/formats/draft.hpp"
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
      parsing.notice(parsing.main_source,
                     fmt::format("{} replaces the fixed costs in the file", *cost));
    sites.fixed.assign(sites.count, std::abs(*cost));
    draft.read_as += fmt::format("; every fixed cost is {}", *cost);
  }
  if (sites.fixed.empty() && draft.count) {
    sites.fixed.assign(sites.count, 0);
    draft.read_as += "; there are no fixed costs";
  }
  if (!sites.fixed.empty()) return;
  Cures cures = parsing.fixed_cost_cures;
  cures.insert(cures.begin(), cure("--fixed-cost", "NUMBER"));
  cures.push_back(cure("--count", "NUMBER", "to open that many for free"));
  throw Refusal(cures, "{}: the fixed costs are missing. This reads as {}", draft.place,
                draft.read_as);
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
  if (found.size() > 1) {
    const std::int64_t first = sites.lines[found[0]];
    const std::int64_t second = sites.lines[found[1]];
    throw InputError("{} {} sites have that name{}", start, found.size(),
                     first == second
                         ? ""
                         : fmt::format(". In its place, say line:{} or line:{}", first, second));
  }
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

Geography geography_of(Draft& draft) {
  Places& sites = draft.sites;
  Places& customers = draft.customers;
  if (!draft.has_positions()) return {};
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

Origins origins_of(Places& places) {
  return {places.source, std::move(places.ids), std::move(places.rows), std::move(places.lines)};
}

}  // namespace

InputCosts finish_draft(Draft draft, Parsing& parsing, int threads) {
  const Reading& reading = parsing.reading;
  parsing.check_statements_were_found();
  check_size(std::int64_t(draft.sites.count), std::int64_t(draft.customers.count), draft.place);
  set_count(draft, reading);
  set_fixed_costs(draft, parsing);
  const std::string statuses = set_statuses(draft.sites, reading);

  InputCosts input;
  input.fixed = std::move(draft.sites.fixed);
  input.statuses = std::move(draft.sites.statuses);
  input.capacities = std::move(draft.sites.capacities);
  input.count = draft.count;
  input.max_distance = reading.max_distance;
  if (!draft.sites.names.empty() || !draft.customers.names.empty()) {
    input.site_names = names_or_numbers(draft.sites);
    input.customer_names = names_or_numbers(draft.customers);
  }
  set_service_costs(draft, input, reading, threads);
  input.geography = geography_of(draft);
  input.site_origins = origins_of(draft.sites);
  input.customer_origins = origins_of(draft.customers);
  input.demands = std::move(draft.customers.demands);
  input.read_as = draft.read_as + statuses;
  if (input.max_distance)
    input.read_as += fmt::format("; no customer is served from beyond {}", *input.max_distance);
  return input;
}

}  // namespace uflab

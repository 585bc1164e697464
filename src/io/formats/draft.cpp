#include "io/formats/draft.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <unordered_map>

#include "io/formats/formats.hpp"
#include "support/error.hpp"
#include "support/memory.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

constexpr std::size_t absent = std::numeric_limits<std::size_t>::max();

std::vector<const std::vector<std::string>*> name_columns(const Places& places) {
  std::vector<const std::vector<std::string>*> columns{&places.names};
  if (!places.ids.empty()) columns.push_back(&places.ids);
  for (const std::vector<std::string>& column : places.other_names) columns.push_back(&column);
  return columns;
}

// Returns the index in `known` of each place in `named`, by the column that matches most names.
std::vector<std::size_t> positions_among(const Places& named, const Places& known, const char* noun,
                                         Parsing& parsing) {
  if (named.names.empty()) throw InputError("{}: its {}s have no names", named.source, noun);
  std::vector<std::size_t> best;
  const std::vector<std::string>* best_column = nullptr;
  for (const std::vector<std::string>* column : name_columns(known)) {
    std::unordered_map<std::string_view, std::size_t> index;
    for (std::size_t k = 0; k < column->size(); ++k) index.emplace((*column)[k], k);
    std::vector<std::size_t> positions;
    positions.reserve(named.count);
    for (const std::string& name : named.names) {
      const auto found = index.find(name);
      positions.push_back(found == index.end() ? absent : found->second);
    }
    if (positions != best && !best.empty() &&
        std::ranges::count(positions, absent) + std::ranges::count(best, absent) == 0) {
      parsing.notice(
          named.source,
          fmt::format("the {}s fit two columns of {}, and {} is taken to be the one on line {}; "
                      "leave out the other column if not",
                      noun, known.source, in_quotes(named.names[0]), known.lines[best[0]]));
    }
    if (best.empty() || std::ranges::count(positions, absent) < std::ranges::count(best, absent)) {
      best = std::move(positions);
      best_column = column;
    }
  }
  std::unordered_map<std::string_view, std::size_t> seen;
  for (std::size_t k = 0; k < best_column->size(); ++k) {
    if (const auto [first, added] = seen.emplace((*best_column)[k], k); !added) {
      throw InputError("{}: {} {} is on line {} too", known.place_of(k), noun,
                       in_quotes(first->first), known.lines[first->second]);
    }
  }
  std::vector<bool> taken(known.count);
  for (std::size_t k = 0; k < named.count; ++k) {
    if (best[k] == absent) {
      throw InputError("{}: there is no {} {} in {}; the nearest is {}", named.place_of(k), noun,
                       in_quotes(named.names[k]), known.source,
                       in_quotes(nearest(named.names[k].substr(0, 100), *best_column)));
    }
    if (taken[best[k]])
      throw InputError("{}: {} {} is there twice", named.place_of(k), noun,
                       in_quotes(named.names[k]));
    taken[best[k]] = true;
  }
  return best;
}

// Either file may give the fixed costs, or the demands. If both do, they must agree.
void join_amounts(const Places& named, const std::vector<std::size_t>& positions, Places& known,
                  std::vector<double> Places::*amounts, const char* noun) {
  const std::vector<double>& from = named.*amounts;
  std::vector<double>& to = known.*amounts;
  if (from.empty()) return;
  if (to.empty()) {
    if (from.size() < known.count)
      throw InputError("{}: it has no {}s, and {} lacks some", known.source, noun, named.source);
    to.resize(known.count);
    for (std::size_t k = 0; k < from.size(); ++k) to[positions[k]] = from[k];
  }
  for (std::size_t k = 0; k < from.size(); ++k) {
    if (from[k] == to[positions[k]]) continue;
    throw InputError(
        "{}: the {} of {} is {}, but {} at {}. Make them agree, or keep them in one file",
        named.place_of(k), noun, in_quotes(named.names[k]), from[k], to[positions[k]],
        known.place_of(positions[k]));
  }
}

// A site must stay open, or closed, if either file says so.
void join_statuses(const Places& named, const std::vector<std::size_t>& positions, Places& known) {
  for (std::size_t k = 0; k < named.statuses.size(); ++k) {
    const SiteStatus said = named.statuses[k];
    if (said == SiteStatus::free) continue;
    known.statuses.resize(known.count);
    SiteStatus& status = known.statuses[positions[k]];
    if (status != SiteStatus::free && status != said) {
      throw InputError("{}: {} must stay {}, but {} at {}", named.place_of(k),
                       in_quotes(named.names[k]), status_name(said), status_name(status),
                       known.place_of(positions[k]));
    }
    status = said;
  }
}

std::vector<double> unusable_pairs(std::size_t sites, std::size_t customers, const Draft& draft) {
  check_room(static_cast<std::int64_t>(sites), static_cast<std::int64_t>(customers), draft.place);
  std::vector<double> service;
  reserve_table(service, sites * customers);
  service.assign(sites * customers, std::numeric_limits<double>::infinity());
  return service;
}

[[noreturn]] void refuse_repeated(const Draft& draft, const std::vector<Pair>& pairs,
                                  std::uint32_t site, std::uint32_t customer) {
  const auto is_it = [&](const Pair& pair) {
    return pair.site == site && pair.customer == customer;
  };
  const auto first = std::ranges::find_if(pairs, is_it);
  throw InputError("{}:{}: site {} and customer {} are on line {} too", draft.sites.source,
                   std::find_if(first + 1, pairs.end(), is_it)->line,
                   in_quotes(draft.sites.names[site]), in_quotes(draft.customers.names[customer]),
                   first->line);
}

std::pair<std::uint32_t, std::uint32_t> ends_of(const Lane& lane) {
  return {lane.site, lane.customer};
}

void renumber(std::vector<Lane>& lanes, const std::vector<std::size_t>& rows,
              const std::vector<std::size_t>& columns) {
  for (Lane& lane : lanes)
    lane = {std::uint32_t(rows[lane.site]), std::uint32_t(columns[lane.customer]), lane.cost};
}

// Moves the service costs to new rows and columns, in a table that may be larger.
void rearrange(Draft& draft, const std::vector<std::size_t>& rows, std::size_t height,
               const std::vector<std::size_t>& columns, std::size_t width) {
  renumber(draft.distances, rows, columns);
  if (!draft.lanes &&
      suits_matrix(std::int64_t(height), std::int64_t(width), std::ssize(draft.service))) {
    std::vector<double> service = unusable_pairs(height, width, draft);
    const double* cost = draft.service.data();
    for (const std::size_t row : rows) {
      for (const std::size_t column : columns) service[row * width + column] = *cost++;
    }
    draft.service = std::move(service);
    return;
  }
  std::vector<Lane>& lanes = draft.lanes ? *draft.lanes : draft.lanes.emplace();
  for (std::size_t at = 0; at < draft.service.size(); ++at) {
    lanes.push_back({std::uint32_t(at / columns.size()), std::uint32_t(at % columns.size()),
                     draft.service[at]});
  }
  draft.service = {};
  renumber(lanes, rows, columns);
  std::ranges::sort(lanes, {}, ends_of);
}

std::vector<std::size_t> as_they_are(const Places& places) {
  std::vector<std::size_t> positions(places.count);
  std::iota(positions.begin(), positions.end(), 0);
  return positions;
}

}  // namespace

std::vector<std::size_t> places_called(const Places& places, const std::string& name) {
  std::vector<std::size_t> found;
  for (const std::vector<std::string>* column : name_columns(places)) {
    for (std::size_t k = 0; k < places.count; ++k) {
      if ((column->empty() ? std::to_string(k) : (*column)[k]) == name) found.push_back(k);
    }
    if (!found.empty()) return found;
  }
  for (std::size_t k = 0; k < places.lines.size() && name.starts_with("line:"); ++k) {
    if (name == fmt::format("line:{}", places.lines[k])) found.push_back(k);
  }
  return found;
}

void set_pairs(Draft& draft, const std::vector<Pair>& pairs, const std::vector<double>& costs) {
  const std::size_t width = draft.customers.count;
  if (!suits_matrix(std::int64_t(draft.sites.count), std::int64_t(width), std::ssize(pairs))) {
    std::vector<Lane>& lanes = draft.lanes.emplace(pairs.size());
    for (std::size_t k = 0; k < pairs.size(); ++k)
      lanes[k] = {pairs[k].site, pairs[k].customer, costs[k]};
    std::ranges::sort(lanes, {}, ends_of);
    if (const auto twice = std::ranges::adjacent_find(lanes, {}, ends_of); twice != lanes.end())
      refuse_repeated(draft, pairs, twice->site, twice->customer);
    return;
  }
  draft.service = unusable_pairs(draft.sites.count, width, draft);
  std::vector<bool> listed(draft.service.size());
  for (std::size_t k = 0; k < pairs.size(); ++k) {
    const std::size_t at = pairs[k].site * width + pairs[k].customer;
    if (listed[at]) refuse_repeated(draft, pairs, pairs[k].site, pairs[k].customer);
    listed[at] = true;
    draft.service[at] = costs[k];
  }
}

void join_sites(Draft& draft, Places known, Parsing& parsing) {
  const std::vector<std::size_t> rows = positions_among(draft.sites, known, "site", parsing);
  rearrange(draft, rows, known.count, as_they_are(draft.customers), draft.customers.count);
  join_amounts(draft.sites, rows, known, &Places::fixed, "fixed cost");
  join_statuses(draft.sites, rows, known);
  if (known.capacities.empty() && !draft.sites.capacities.empty()) {
    known.capacities.assign(known.count, HUGE_VAL);
    for (std::size_t k = 0; k < rows.size(); ++k)
      known.capacities[rows[k]] = draft.sites.capacities[k];
  }
  draft.sites = std::move(known);
}

void join_customers(Draft& draft, Places known, Parsing& parsing) {
  const std::vector<std::size_t> columns =
      positions_among(draft.customers, known, "customer", parsing);
  rearrange(draft, as_they_are(draft.sites), draft.sites.count, columns, known.count);
  join_amounts(draft.customers, columns, known, &Places::demands, "demand");
  draft.customers = std::move(known);
}

}  // namespace uflab

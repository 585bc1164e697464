// Proposes a table's layout, and the roles of the columns of places and of lists.

#include "io/tables/proposal.hpp"

namespace uflab {
namespace {

constexpr std::array point_roles{Role::lat_lon, Role::lon_lat, Role::x_y};

// Whether the column could name one end of a pair.
bool could_be_end(const Column& column) {
  return column.is_name() || (column.role == Role::none && column.is_words());
}

}  // namespace

bool Proposal::has_coordinates(Meaning::Strength least) const {
  return has(Role::latitude, least) || has(Role::longitude, least) ||
         (has(Role::x, least) && has(Role::y, least)) ||
         std::ranges::any_of(point_roles, [&](Role role) { return has(role, least); });
}

// If no heading plainly names coordinates, finds "INTPTLAT" beside "INTPTLONG", or points in cells.
void Proposal::find_coordinates() {
  if (has_coordinates()) return;
  const auto degrees = [&](std::string_view word, const char* words, double most) {
    return spare([&](const Column& each) {
      const bool sounds_so = lower(each.heading).ends_with(word) || mentions(each.heading, words);
      return sounds_so && each.has_plain_numbers() && each.has_fractions && each.most <= most;
    });
  };
  const Columns north = degrees("lat", "lat,latitude", 90);
  const Columns east = degrees("long", "lon,lng,long,longitude", 360);
  if (north.size() == 1 && east.size() == 1) {
    north[0]->take_for(Role::latitude);
    return east[0]->take_for(Role::longitude);
  }
  const Columns points = spare([](auto& each) { return each.has_text && each.holds_points; });
  if (points.empty() || points[0]->is_stated()) return;
  const std::string heading = lower(points[0]->heading);
  const std::size_t latitude = heading.find("lat");
  const std::size_t longitude = std::min(heading.find("lon"), heading.find("lng"));
  if (points[0]->has_geometry) return points[0]->take_for(Role::lon_lat);
  if (std::max(latitude, longitude) != std::string::npos)
    return points[0]->take_for(latitude < longitude ? Role::lat_lon : Role::lon_lat);
  Cures cures;
  for (const Role role : point_roles) cures.push_back(stating(role, {points[0]}));
  refuse(called({points[0]}) + " has two coordinates in a cell, in an unknown order", cures);
}

// The user's kind of coordinates counts before any other, and then GeoJSON's own.
void Proposal::take_coordinates(bool needed) {
  if (Column& last = all_.back();
      table_.source().kind == Source::points && !last.is_stated() && last.has_geometry)
    last.take_for(last.heading == "geometry" ? Role::lon_lat : Role::x_y);
  if (needed) find_coordinates();
  Columns numbers = spare(&Column::has_plain_numbers);
  constexpr std::array axes{std::pair(Role::latitude, Role::longitude),
                            std::pair(Role::x, Role::y)};
  for (const Meaning::Strength least : {Meaning::stated, Meaning::strong}) {
    if (std::ranges::any_of(point_roles, [&](Role role) { return take({role}, least); })) return;
    for (const auto& [one, other] : axes) {
      if (!has(one, least) && !has(other, least)) continue;
      const Role rest = take({one}) ? other : one;
      if (take({rest})) return;
      refuse(fmt::format("no column has the {}", role_name(rest)), stating_each(rest, numbers));
    }
  }
  if (!needed) return;
  // Coordinates have fractions more often than other numbers do.
  std::ranges::stable_partition(numbers, &Column::has_fractions);
  Cures cures;
  for (const auto& [one, other] : {axes[0], axes[1], {Role::longitude, Role::latitude}}) {
    if (numbers.size() > 1)
      cures.push_back(stating(one, {numbers[0]}) + stating(other, {numbers[1]}));
  }
  refuse("the places have no coordinates, so there are no service costs", cures);
}

bool Proposal::is_list(std::size_t unknown) {
  const bool has_costs = std::ranges::any_of(all_, &Column::is_cost);
  const bool has_ends = has(Role::site) && has(Role::customer);
  // In a matrix, one customer may be called "Shop".
  const bool starts_with_ends =
      has_ends && all_[0].is_name() && all_[1].is_name() && !all_[0].is_stated();
  if (has_ends && unknown < 3 && (has_costs || (starts_with_ends && !has(Role::fixed_cost))))
    return true;
  if (all_.size() == 3 && has_costs && all_[0].role == Role::site && all_[1].role == Role::customer)
    return true;
  // A matrix or a table of places has a column that tells its rows apart, and a list has none.
  Columns ends = spare(could_be_end);
  if (ends.size() == 1 && has_costs)
    ends = spare([](auto& each) { return could_be_end(each) || each.has_codes(); });
  return ends.size() >= 2 && (has_ends || (unknown < 3 && !has_coordinates())) &&
         std::ranges::all_of(ends, [&](const Column* column) { return repeats(*column); });
}

Layout Proposal::layout() {
  if (options_.layout == "list") return Layout::list;
  if (options_.layout == "places" || table_.source().kind == Source::points) return Layout::places;
  const auto is_unknown = [](const Column& each) {
    const bool is_letter =
        each.heading.size() == 1 && !each.is(Role::x, Role::y) && !each.is_stated();
    return each.index > 0 && each.has_numbers && (each.role == Role::none || is_letter);
  };
  if (options_.layout.empty() && has_coordinates(Meaning::stated)) return Layout::places;
  if (options_.layout.empty() && is_list(spare(is_unknown).size())) return Layout::list;
  reclaim_customers();
  if (!options_.layout.empty()) return Layout::matrix;
  find_coordinates();
  const Columns unknown = spare(is_unknown);
  const bool only_sites = !options_.customers.empty() && options_.costs.empty();
  if (!has_coordinates()) return only_sites && unknown.empty() ? Layout::places : Layout::matrix;
  // The sites of a matrix may be called X and Y.
  const bool on_plane = has(Role::x) && !has(Role::latitude);
  if (on_plane && !has(Role::fixed_cost) && has_row_of(Role::fixed_cost)) return Layout::matrix;
  if (has(Role::demand, Meaning::weak) || only_sites || options_.rate ||
      unknown.size() <= (on_plane ? 0U : 1U))
    return Layout::places;
  // Its customers may be called X, Y and Z. But beside x and y, a lone w, d or q is a weight.
  const bool is_weight = unknown.size() == 1 && unknown[0]->heading.find_first_of("wdq") == 0;
  if (on_plane && !is_weight &&
      std::ranges::all_of(unknown, [](auto* each) { return each->heading.size() == 1; })) {
    notice("x and y are read as customers", {cure("--layout", "places")});
    return Layout::matrix;
  }
  Cures cures = stating_each(Role::demand, unknown);
  cures.push_back(cure("--layout", "places", "to leave them out"));
  cures.push_back(cure("--layout", "sites-as-rows", "they are costs"));
  refuse("beside coordinates, the numbers in " + called(unknown) + " could be demands or costs",
         cures);
}

TableReading Proposal::places(Holds holds, bool needs_coordinates) {
  if (holds != Holds::customers) take_site_facts(!options_.fixed_cost);
  if (holds != Holds::sites) take({Role::demand});
  take_coordinates(needs_coordinates);
  const Columns amounts = spare(&Column::has_plain_numbers);
  if (holds != Holds::customers)
    parsing_.fixed_cost_cures = stating_each(Role::fixed_cost, amounts);
  // A column of words such as "depot" and "customer" gives each row's kind, whatever its heading.
  const Columns kinds = spare([](const Column& each) {
    return each.role == Role::kind ||
           (each.role == Role::none && each.has_text && each.holds_kinds);
  });
  if (!take({Role::kind}, Meaning::stated) && !kinds.empty()) kinds[0]->use = Role::kind;
  // In the first column, 0 and 1 are more likely to be ids than to say which rows are sites.
  const Columns flags = spare([&](const Column& each) {
    return holds != Holds::customers && each.is(Role::site) && !each.is_stated() &&
           each.index > 0 && each.is_filled() && each.holds_flags && !each.counts_rows;
  });
  if (!take({Role::candidate}) && !flags.empty()) flags[0]->use = Role::candidate;
  // A first column of codes, such as postcodes, names the places better than their numbers would.
  const Columns ids = spare([&](const Column& each) {
    if (each.is_name() || each.is_stated() || each.index != first_)
      return each.is_name() && each.is_filled();
    if (each.counts_rows || each.heading.empty() || each.has_text) return !each.has_text;
    return each.is(Role::none, Role::property) && !each.has_fractions && !repeats(each);
  });
  if (!ids.empty() && ids[0]->is(Role::none) && !ids[0]->heading.empty() && !ids[0]->counts_rows)
    notice(called({ids[0]}) + " is read as ids", stating_each(Role::demand, {ids[0]}));
  const Column* names = take_names(holds == Holds::customers ? Role::customer : Role::site, ids);
  for (CellTable row = table_; names && !options_.ignore.empty() && row.next();) {
    if (meaning_of_row(row, *names).role == Role::ignored) rows_[row.row()] = Role::ignored;
  }
  return finish(Layout::places, holds);
}

// Of "site name" and "site id", the first is used. A column of yes and no is the last choice.
bool Proposal::take_end(Role role) {
  Columns found = spare([&](const Column& each) { return each.role == role; });
  std::ranges::stable_sort(found, std::greater(), [](const Column* each) {
    return std::pair(each->strength, !(each->holds_flags && each->has_text));
  });
  for (Column* column : found) {
    if (!column->holds_flags) column->use = Role::ignored;
    if (role == Role::customer && mentions(column->heading, "id")) column->use = Role::id;
  }
  if (!found.empty()) found[0]->use = role;
  return !found.empty();
}

TableReading Proposal::list() {
  take({Role::id}, Meaning::stated);
  const bool has_site = take_end(Role::site);
  const bool has_customer = take_end(Role::customer);
  const Role missing = has_site ? Role::customer : Role::site;
  if (const Columns ends = spare(could_be_end); has_site != has_customer && ends.size() == 1) {
    ends[0]->use = missing;
  } else if (!has_site || !has_customer) {
    const Columns likely = spare([](auto& each) { return could_be_end(each) || each.has_codes(); });
    refuse(fmt::format("this is a list of pairs, but no heading names its {}s", role_name(missing)),
           stating_each(missing, likely));
  }
  take({Role::fixed_cost}, Meaning::strong);
  take({Role::demand}, Meaning::strong);
  Column* cost = take({Role::cost}, Meaning::stated);
  if (!cost) cost = take({Role::distance}, Meaning::stated);
  if (!cost) cost = take({Role::cost, Role::unit_cost, Role::total_cost});
  if (!cost) cost = take({Role::cost, Role::some_cost});
  if (!cost) cost = take({Role::distance});
  const Columns numbers = spare(&Column::has_numbers);
  if (options_.costs.empty()) parsing_.fixed_cost_cures = stating_each(Role::fixed_cost, numbers);
  if (!cost) refuse("no heading names the costs of these pairs", stating_each(Role::cost, numbers));
  const bool is_per =
      mentions(cost->heading, "per,pro") || cost->heading.find('/') != std::string::npos;
  if (is_per && !cost->is_stated() && mentions(cost->heading, "km,mile,kilometre,kilometer")) {
    Cures cures = stating_each(Role::distance, numbers);
    cures.push_back(stating(Role::cost, {cost}));
    refuse(called({cost}) + " is a rate, and not the cost of a pair", cures);
  }
  if (cost->use == Role::cost) take_if_clear(Role::distance);
  if (const Columns statuses = spare(&Column::is_status); !statuses.empty())
    refuse(called(statuses) + " could be about the site or the pair",
           {stating(Role::ignored, statuses)});
  TableReading reading = finish(Layout::list, Holds::both);
  if (cost->is(Role::unit_cost, Role::total_cost)) reading.costs_are = cost->role;
  return reading;
}

}  // namespace uflab

// Tells the layouts apart, and puts an instance together from its files.

#include <filesystem>

#include "io/formats/layouts.hpp"
#include "solver/problem/fingerprint.hpp"
#include "support/error.hpp"

namespace uflab {
namespace {

Draft draft_of(InputCosts input, const std::string& source, Parsing& parsing) {
  Draft draft(source, source);
  draft.sites.count = input.sites();
  draft.customers.count = input.customers();
  draft.sites.fixed = std::move(input.fixed);
  draft.service = std::move(input.service);
  draft.count = input.count;
  draft.read_as = std::move(input.read_as);
  parsing.notices = std::move(input.notices);
  return draft;
}

void require_coordinates(const Places& places) {
  if (!places.positions.empty() || places.count == 0) return;
  throw InputError(
      "{}: the places have no coordinates, so there are no service costs. Name their columns with "
      "--column latitude=HEADING and longitude=, or x= and y=, or give the costs with --costs FILE",
      places.source);
}

Draft read_table(const CellTable& table, const Sources& sources, Parsing& parsing) {
  Columns columns(table, parsing);
  if (parsing.reading.layout != "places" && parsing.reading.layout != "list")
    columns.reclaim_customers();
  TableKind kind = kind_of_table(columns);
  // The sites of a matrix may be called X and Y.
  if (kind == TableKind::places && parsing.reading.layout.empty() && columns.has(Role::x) &&
      !columns.has(Role::fixed_cost) && has_row_of(Role::fixed_cost, columns))
    kind = TableKind::matrix;
  if (kind == TableKind::list) return read_list(std::move(columns));
  if (kind == TableKind::matrix) return read_matrix(std::move(columns), nullptr);
  // A table with demands may have rows that are only customers, even if --customers replaces them.
  const bool only_sites = sources.customers && !columns.has(Role::demand);
  Draft draft = read_places(std::move(columns), only_sites ? Holds::sites : Holds::both);
  require_coordinates(draft.sites);
  draft.metric = draft.sites.on_globe ? Metric::great_circle : Metric::straight;
  return draft;
}

Draft read_whole_file(const Sources& sources, Parsing& parsing) {
  const Source& main = sources.main;
  const std::string& layout = parsing.reading.layout;
  if (layout == "orlib" || layout == "site-major")
    return draft_of(read_benchmark(main, layout), main.name, parsing);
  if (layout == "pmed" || (layout.empty() && p_median_size(main.text)))
    return read_p_median_graph(main);
  if (!layout.empty())
    return read_table(require_table(main, "site, fixed cost, ..."), sources, parsing);
  if (tsplib_size(main.text)) return read_tsplib(main, parsing);
  if (popstar_size(main.text)) return read_popstar(main, parsing);
  bool is_table = true;
  try {
    if (const std::optional<CellTable> table = find_table(main)) {
      // JSON and similar formats have commas too, and so can pass for a table.
      Draft draft = read_table(*table, sources, parsing);
      if (!draft.sites.fixed.empty() || !unsupported_syntax(main.text)) return draft;
    }
    is_table = false;
    return draft_of(read_benchmark(main, layout), main.name, parsing);
  } catch (const OtherLayout&) {
    throw;
  } catch (const InputError&) {
    std::optional<std::string> looks = unsupported_syntax(main.text);
    if (!looks && !is_table) looks = unsupported_layout(main.text);
    if (!looks) throw;
    throw InputError("{}: not an instance: this looks like {}. {}", main.name, *looks,
                     what_is_read);
  }
}

void notice_replaced_demands(const Places& customers, const Sources& sources, Parsing& parsing) {
  if (customers.demands.empty() || !sources.customers ||
      sources.customers->name == sources.main.name)
    return;
  parsing.notice(sources.main.name,
                 fmt::format("the demands in this file aren't used, since the customers are in {}",
                             std::filesystem::path(sources.customers->name).filename().string()));
}

Draft read_sites_and_costs(const Sources& sources, const Source& costs, Parsing& parsing) {
  Columns site_columns(require_table(sources.main, "site, fixed cost"), parsing);
  const bool both = site_columns.has(Role::demand);
  Draft places = read_places(std::move(site_columns), both ? Holds::both : Holds::sites);

  Columns columns(require_table(costs, "site, customer, cost"), parsing);
  const bool list = kind_of_table(columns) == TableKind::list;
  Draft draft =
      list ? read_list(std::move(columns)) : read_matrix(std::move(columns), &places.sites);
  check_size(std::int64_t(places.sites.count), 1, places.place);
  check_size(std::int64_t(draft.sites.count), std::int64_t(draft.customers.count), draft.place);
  if (parsing.reading.fixed_cost && !draft.sites.fixed.empty()) {
    // --fixed-cost replaces the fixed costs of both files, so they needn't be complete or agree.
    draft.sites.fixed.clear();
    places.sites.fixed.resize(places.sites.count);
  }
  join_sites(draft, std::move(places.sites));
  notice_replaced_demands(places.customers, sources, parsing);
  if (both && !sources.customers) join_customers(draft, std::move(places.customers));
  if (draft.sites.fixed.empty()) draft.place = places.place;
  draft.read_as = places.read_as + "; " + draft.read_as;
  return draft;
}

void add_customers(Draft& draft, const Source& source, Parsing& parsing) {
  const CellTable table = require_table(source, "name, latitude, longitude, demand");
  Draft listed = read_places({table, parsing}, Holds::customers);
  check_size(1, std::int64_t(listed.customers.count), listed.place);
  draft.read_as += "; " + listed.read_as;
  if (!draft.metric) return join_customers(draft, std::move(listed.customers));
  require_coordinates(listed.customers);
  if (listed.customers.on_globe != draft.sites.on_globe || draft.metric == Metric::tsplib_geo) {
    throw InputError("{}: its coordinates aren't of the same kind as those in {}", listed.place,
                     draft.sites.source);
  }
  draft.customers = std::move(listed.customers);
}

}  // namespace

TableKind kind_of_table(const Columns& columns) {
  const Reading& reading = columns.parsing().reading;
  if (reading.layout == "list") return TableKind::list;
  if (reading.layout == "places") return TableKind::places;
  if (reading.layout.ends_with("-as-rows")) return TableKind::matrix;
  std::size_t unknown = 0;
  bool letters = true;
  bool weight = false;
  bool costs = false;
  for (std::size_t k = 0; k < columns.size(); ++k) {
    const Column& column = columns[k];
    const Role role = column.meaning.role;
    const bool letter = column.heading.size() == 1 && role != Role::x && role != Role::y;
    costs |= role == Role::cost || role == Role::unit_cost || role == Role::total_cost ||
             role == Role::some_cost || role == Role::distance;
    if (k == 0 || !column.has_numbers || role == Role::ignored || (role != Role::none && !letter))
      continue;
    ++unknown;
    letters = letters && letter;
    weight |= column.heading.find_first_of("wdq") == 0;
  }
  const bool fixed = columns.has(Role::fixed_cost);
  const bool sides = columns.has(Role::site) && columns.has(Role::customer);
  const bool lettered_sides = columns.has(Role::site, Meaning::weak) &&
                              columns.has(Role::customer, Meaning::weak) && columns.size() == 3;
  // In a matrix, one customer may be called "Shop".
  if (((sides && costs && unknown < 3) || lettered_sides) && !(fixed && !costs))
    return TableKind::list;
  if (sides && !fixed && columns[0].meaning.is_name() && columns[1].meaning.is_name() &&
      columns[0].meaning.strength != Meaning::chosen && unknown < 3)
    return TableKind::list;
  const bool on_globe = columns.has(Role::latitude) || columns.has(Role::longitude);
  if (!on_globe && !(columns.has(Role::x) && columns.has(Role::y))) {
    return !reading.customers.empty() && reading.costs.empty() && unknown == 0 ? TableKind::places
                                                                               : TableKind::matrix;
  }
  if (columns.has(Role::demand, Meaning::weak) || !reading.customers.empty() || reading.rate ||
      unknown == 0 || (on_globe && unknown == 1))
    return TableKind::places;
  // Customers may be called X, Y and Z. But beside x and y, a lone w, d or q is a weight.
  if (!on_globe && letters && !(unknown == 1 && weight)) return TableKind::matrix;
  throw InputError(
      "{}: this has coordinates, and other numbers that could be customers' costs. Say --layout "
      "places to use the coordinates, or --layout sites-as-rows to use the costs",
      columns.place());
}

InputCosts parse_instance(const Sources& sources, const Reading& reading, int threads) {
  Parsing parsing(reading, sources.main.name);
  Draft draft = sources.costs ? read_sites_and_costs(sources, *sources.costs, parsing)
                              : read_whole_file(sources, parsing);
  if (draft.metric) notice_replaced_demands(draft.customers, sources, parsing);
  if (sources.customers) add_customers(draft, *sources.customers, parsing);
  return finish_draft(std::move(draft), parsing, threads);
}

InputCosts parse_instance(std::string_view text, const std::string& source) {
  return parse_instance({{text, source}}, {});
}

InputCosts apply_options(InputCosts input, const Reading& reading, const std::string& source) {
  if (!reading.customers.empty() || !reading.costs.empty())
    throw InputError("{}: a generated instance takes no other files", source);
  const auto finish = [&](InputCosts generated) {
    Parsing parsing(reading, source);
    Geography places = std::move(generated.geography);
    const bool is_measured =
        generated.points || (!reading.distances.empty() && !places.sites.empty());
    Draft draft = draft_of(std::move(generated), source, parsing);
    draft.sites.positions = std::move(places.sites);
    draft.customers.positions = std::move(places.customers);
    if (is_measured) draft.metric = Metric::tsplib_euclidean;
    return finish_draft(std::move(draft), parsing, 1);
  };
  if (input.has_matrix()) return finish(std::move(input));
  InputCosts finished = finish(input);
  // Where a rate has more digits than fit, points round the products in another way than a matrix.
  // An instance that release 2 could read as a matrix must keep its numbers.
  if (!finished.points || finished.points->is_exact() || !had_matrix_in_release_2(finished))
    return finished;
  fill_matrix(input, source);
  return finish(std::move(input));
}

}  // namespace uflab

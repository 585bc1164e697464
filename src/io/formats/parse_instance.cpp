// Tells the layouts apart, and puts an instance together from its files.

#include <filesystem>

#include "io/formats/advice.hpp"
#include "io/formats/layouts.hpp"
#include "io/tables/proposal.hpp"
#include "solver/problem/fingerprint.hpp"

namespace uflab {
namespace {

Draft read_main_table(const CellTable& table, const Sources& sources, Parsing& parsing) {
  Proposal proposal(table, parsing);
  const Layout layout = proposal.layout();
  if (layout == Layout::list) return read_table(proposal.list(), parsing);
  if (layout != Layout::places) return read_table(proposal.matrix(nullptr), parsing);
  // A table with demands may have rows that are only customers, even if --customers replaces them.
  const bool only_sites = sources.customers && !proposal.has(Role::demand);
  Draft draft = read_table(proposal.places(only_sites ? Holds::sites : Holds::both, true), parsing);
  draft.metric = draft.sites.on_globe ? Metric::great_circle : Metric::straight;
  return draft;
}

[[noreturn]] void refuse_format(const Source& source, const std::string& looks) {
  throw InputError("{}: not an instance: this looks like {}. {}", source.name, looks, what_is_read);
}

// A benchmark's numbers may have commas between them, so they get their turn before a table whose
// header is in doubt.
Draft read_table_or_numbers(const Sources& sources, Parsing& parsing) {
  std::optional<CellTable> table = find_table(sources.main, parsing);
  try {
    if (!table) return read_benchmark(sources.main, parsing);
  } catch (const OtherLayout&) {
    throw;
  } catch (const InputError&) {
    table = find_table(sources.main, parsing, true);
    if (!table) {
      if (const auto looks = unsupported_layout(sources.main.text))
        refuse_format(sources.main, *looks);
      throw;
    }
  }
  return read_main_table(*table, sources, parsing);
}

Draft read_whole_file(const Sources& sources, Parsing& parsing) {
  const Source& main = sources.main;
  const Reading& reading = parsing.reading;
  if (reading.layout == "orlib" || reading.layout == "site-major")
    return read_benchmark(main, parsing);
  if (reading.layout == "pmed") return read_p_median_graph(main);
  if (!reading.layout.empty() || reading.header_of("") || main.kind != Source::text_file ||
      is_geojson(main.text))
    return read_main_table(require_table(main, parsing), sources, parsing);
  if (p_median_size(main.text)) return read_p_median_graph(main);
  if (tsplib_size(main.text)) return read_tsplib(main, parsing);
  if (popstar_size(main.text)) return read_popstar(main, parsing);
  // JSON and similar formats have commas too, and so can pass for a table.
  const std::optional<std::string> looks = unsupported_syntax(main.text);
  try {
    Draft draft = read_table_or_numbers(sources, parsing);
    if (!looks || !draft.sites.fixed.empty()) return draft;
  } catch (const InputError&) {
    if (!looks) throw;
  }
  refuse_format(main, *looks);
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
  Proposal site_proposal(require_table(sources.main, parsing), parsing);
  const bool both = site_proposal.has(Role::demand);
  Draft places =
      read_table(site_proposal.places(both ? Holds::both : Holds::sites, false), parsing);

  Proposal proposal(require_table(costs, parsing), parsing);
  Draft draft = read_table(
      proposal.layout() == Layout::list ? proposal.list() : proposal.matrix(&places.sites),
      parsing);
  check_size(std::int64_t(places.sites.count), 1, places.place);
  check_size(std::int64_t(draft.sites.count), std::int64_t(draft.customers.count), draft.place);
  if (parsing.reading.fixed_cost && !draft.sites.fixed.empty()) {
    // --fixed-cost replaces the fixed costs of both files, so they needn't be complete or agree.
    draft.sites.fixed.clear();
    places.sites.fixed.resize(places.sites.count);
  }
  join_sites(draft, std::move(places.sites), parsing);
  notice_replaced_demands(places.customers, sources, parsing);
  if (both && !sources.customers) join_customers(draft, std::move(places.customers), parsing);
  if (draft.sites.fixed.empty()) draft.place = places.place;
  draft.read_as = places.read_as + "; " + draft.read_as;
  return draft;
}

void add_customers(Draft& draft, const Source& source, Parsing& parsing) {
  Proposal proposal(require_table(source, parsing), parsing);
  Draft listed = read_table(proposal.places(Holds::customers, draft.metric.has_value()), parsing);
  check_size(1, std::int64_t(listed.customers.count), listed.place);
  draft.read_as += "; " + listed.read_as;
  if (!draft.metric) return join_customers(draft, std::move(listed.customers), parsing);
  if (listed.customers.on_globe != draft.sites.on_globe || draft.metric == Metric::tsplib_geo) {
    throw InputError("{}: its coordinates aren't of the same kind as those in {}", listed.place,
                     draft.sites.source);
  }
  draft.customers = std::move(listed.customers);
}

InputCosts read_sources(const Sources& sources, Parsing& parsing, int threads) {
  Draft draft = sources.costs ? read_sites_and_costs(sources, *sources.costs, parsing)
                              : read_whole_file(sources, parsing);
  if (draft.metric) notice_replaced_demands(draft.customers, sources, parsing);
  if (sources.customers) add_customers(draft, *sources.customers, parsing);
  for (const std::optional<Source>& source :
       {std::optional(sources.main), sources.customers, sources.costs}) {
    if (source && !source->remark.empty()) parsing.remark(source->name, source->remark);
  }
  return finish_draft(std::move(draft), parsing, threads);
}

InputCosts finish_generated(InputCosts generated, const Reading& reading,
                            const std::string& source) {
  Parsing parsing(reading, source);
  Draft draft(source, source);
  if (generated.points || (!reading.distances.empty() && !generated.geography.sites.empty()))
    draft.metric = Metric::tsplib_euclidean;
  draft.are_distances = !generated.geography.sites.empty();
  draft.sites.count = generated.sites();
  draft.customers.count = generated.customers();
  draft.sites.fixed = std::move(generated.fixed);
  draft.sites.positions = std::move(generated.geography.sites);
  draft.customers.positions = std::move(generated.geography.customers);
  draft.service = std::move(generated.service);
  draft.read_as = std::move(generated.read_as);
  return read_with_advice([&](Parsing& own) { return finish_draft(std::move(draft), own, 1); },
                          parsing, 0);
}

}  // namespace

InputCosts parse_instance(const std::function<Sources(const Reading&)>& open,
                          const std::string& name, const Reading& reading, int threads,
                          const Observer& observer) {
  std::size_t bytes = 0;
  const auto attempt = [&](Parsing& parsing) {
    const Sources sources = open(parsing.reading);
    bytes = sources.main.text.size() + sources.customers.value_or(Source{}).text.size() +
            sources.costs.value_or(Source{}).text.size();
    return read_sources(sources, parsing, threads);
  };
  Parsing first(reading, name);
  first.observer = observer;
  return read_with_advice(attempt, std::move(first), bytes);
}

InputCosts parse_instance(const Sources& sources, const Reading& reading) {
  return parse_instance([&](const Reading&) { return sources; }, sources.main.name, reading);
}

InputCosts parse_instance(std::string_view text, const std::string& source) {
  return parse_instance({{text, source}}, {});
}

InputCosts apply_options(InputCosts input, const Reading& reading, const std::string& source) {
  if (!reading.customers.empty() || !reading.costs.empty())
    throw InputError("{}: a generated instance takes no other files", source);
  if (input.has_matrix()) return finish_generated(std::move(input), reading, source);
  InputCosts finished = finish_generated(input, reading, source);
  // Where a rate has more digits than fit, points round the products in another way than a matrix.
  // An instance that release 2 could read as a matrix must keep its numbers.
  if (!finished.points || finished.points->is_exact() || !had_matrix_in_release_2(finished))
    return finished;
  fill_matrix(input, source);
  return finish_generated(std::move(input), reading, source);
}

}  // namespace uflab

#include <algorithm>
#include <cmath>
#include <map>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "results/report/report.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

void note_missing_runs(Overview& overview) {
  std::int64_t runs = 0;
  std::int64_t missing = 0;
  for (const SummaryRow& row : overview.rows) {
    runs += row.runs;
    missing += row.missing;
  }
  if (missing == 0) return;
  overview.notes.push_back(
      fmt::format("Unfinished: {} of {} missing. Running the same command again completes them.",
                  missing, counted(runs + missing, "run")));
}

void note_infeasible_runs(Overview& overview) {
  const auto count = std::ranges::count(overview.results.records.runs, HUGE_VAL, &RunRow::cost);
  if (count == 0) return;
  overview.notes.push_back(
      counted(count, "run") +
      " found no solution that serves every customer. Each is a miss, with an infinite cost.");
}

void note_reference_kind(Overview& overview, const std::string& kind, const std::string& meaning) {
  std::vector<std::string> names;
  for (const SummaryRow& row : overview.rows) {
    const std::string& name = overview.results.instances[row.instance].name;
    if (row.runs > 0 && row.reference_kind == kind && (names.empty() || names.back() != name))
      names.push_back(name);
  }
  if (names.empty()) return;
  const bool all = names.size() == overview.results.instances.size() && names.size() > 1;
  overview.notes.push_back(
      fmt::format("For {}, {}.", all ? "every instance" : listed(names), meaning));
}

void note_new_records(Overview& overview) {
  const Results& results = overview.results;
  std::map<int, const RunRow*> records;
  for (const RunRow& run : results.records.runs) {
    const InstanceRow& instance = results.instances[run.instance];
    if (!(run.cost < instance.reference - instance.tolerance)) continue;
    const RunRow*& record = records[run.instance];
    if (record == nullptr || run.cost < record->cost) record = &run;
  }
  for (const auto& [number, run] : records) {
    const InstanceRow& instance = results.instances[number];
    overview.notes.push_back(fmt::format(
        "On {}, {} (seed {}, replication {}) beats the {} value {}: it costs {} with the sites {}, "
        "counted from 0.",
        instance.name, results.algorithms[run->algorithm].label, run->seed, run->replication,
        instance.reference_kind == "optimal" ? "supposedly optimal" : "best-known",
        instance.reference, run->cost, fmt::join(results.records.open_sites(*run), " ")));
  }
}

}  // namespace

Overview::Overview(const Results& all, bool with_paper) : results(all), rows(summarize(all)) {
  note_missing_runs(*this);
  for (std::string& caution : cautions(results, rows)) notes.push_back(std::move(caution));
  note_infeasible_runs(*this);
  note_reference_kind(
      *this, "best-found",
      "there is no reference value: gaps and hits are to the best found in these runs");
  note_reference_kind(*this, "best-known",
                      "the reference is the best known value, not a proven optimum");
  note_new_records(*this);
  if (!with_paper) return;
  paper = quote_paper(results);
  if (!paper->about_times.empty()) notes.push_back(paper->about_times);
  notes.insert(notes.end(), paper->notes.begin(), paper->notes.end());
}

QuotedFigure Overview::paper_figure(const SummaryRow& row, std::string_view measure) const {
  if (!paper) return {};
  const auto found = std::ranges::find(paper->algorithms, results.algorithms[row.algorithm].name,
                                       &QuotedAlgorithm::name);
  if (found == paper->algorithms.end()) return {};
  return found->figure(row.instance, find_measure(measure));
}

}  // namespace uflab

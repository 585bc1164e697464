#include "results/report/csv.hpp"
#include "results/report/exports.hpp"
#include "results/report/report.hpp"
#include "support/files.hpp"

#include <fmt/ranges.h>

namespace uflab {
namespace {

bool is_internal(std::string_view column) {
  return column == "trace_start" || column == "trace_count" || column == "open_start" ||
         column == "stale";
}

std::string runs_csv(const Results& results, const std::vector<Yardstick>& references) {
  std::string text;
  for_each_column<RunRow>([&](std::string_view name, auto /*member*/) {
    if (!is_internal(name)) append_cell(text, name);
  });
  text += "gap_percent,open_sites\n";
  for (const RunRow& run : results.records.runs) {
    if (run.stale != 0) continue;
    for_each_named_value(results, run, [&](std::string_view name, const auto& value) {
      if (!is_internal(name)) append_cell(text, value);
    });
    append_cell(text, references[run.instance].gap(run.cost));
    text += fmt::format("{}\n", fmt::join(results.records.open_sites(run), " "));
  }
  return text;
}

std::string traces_csv(const Results& results, const std::vector<Yardstick>& references) {
  std::string text = "instance,algorithm,seed,replication,";
  for_each_column<TraceRow>(
      [&](std::string_view name, auto /*member*/) { append_cell(text, name); });
  text += "gap_percent\n";
  for (const RunRow& run : results.records.runs) {
    if (run.stale != 0) continue;
    const std::string key =
        fmt::format("{},{},{},{},", csv_text(results.instances[run.instance].name),
                    csv_text(results.algorithms[run.algorithm].label), run.seed, run.replication);
    for (const TraceRow& point : results.records.trace(run)) {
      text += key;
      for_each_column<TraceRow>(
          [&](std::string_view /*name*/, auto member) { append_cell(text, point.*member); });
      append_cell(text, references[run.instance].gap(point.cost));
      end_line(text);
    }
  }
  return text;
}

std::string failures_csv(const Results& results) {
  std::string text;
  for_each_column<FailureRow>(
      [&](std::string_view name, auto /*member*/) { append_cell(text, name); });
  for (const FailureRow& failure : results.failures) {
    end_line(text);
    for_each_named_value(results, failure, [&](std::string_view /*name*/, const auto& value) {
      append_cell(text, value);
    });
  }
  end_line(text);
  return text;
}

}  // namespace

void export_csv(const Results& results, const std::filesystem::path& folder) {
  const Overview overview(results, false);
  const std::vector<Yardstick> references = yardsticks(results);
  write_file(folder / "runs.csv", runs_csv(results, references));
  write_file(folder / "traces.csv", traces_csv(results, references));
  write_file(folder / "failures.csv", failures_csv(results));
  write_file(folder / "summary.csv", summary_csv(overview));
}

}  // namespace uflab

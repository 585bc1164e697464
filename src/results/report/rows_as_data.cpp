// The rows of a results file as CSV and JSON, with names in place of row numbers.

#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include "results/report/report.hpp"
#include "support/csv_cells.hpp"
#include "support/files.hpp"
#include "support/json_text.hpp"

namespace uflab {
namespace {

// Some columns of /runs mean something only within the file. `export_csv` adds `given_seed` and
// `evaluations_known` itself, at the end, since scripts may read the others by their positions.
template <typename Row>
bool is_exported(std::string_view column) {
  return !std::is_same_v<Row, RunRow> ||
         (column != "trace_start" && column != "trace_count" && column != "open_start" &&
          column != "stale" && column != "killed" && column != "log_start" &&
          column != "log_count" && column != "given_seed" && column != "evaluations_known");
}

/// Calls `visit(name, value)` for each of a row's exported columns.
template <typename Row, typename Visit>
void for_each_named_value(const Results& results, const Row& row, Visit visit) {
  for_each_column<Row>([&](std::string_view name, auto value_in) {
    const auto& value = value_in(row);
    if constexpr (std::is_same_v<decltype(value), const std::int32_t&>) {
      if (name == "instance") return visit(name, results.instances[value].name);
      if (name == "algorithm") return visit(name, results.algorithms[value].label);
      if (name == "revision") return visit(name, results.revisions[value]);
    }
    if (is_exported<Row>(name)) visit(name, value);
  });
}

/// The names of a row's columns, and then `more`, as a line of CSV.
template <typename Row>
std::string csv_header(const std::vector<std::string>& more = {}) {
  std::string line;
  for_each_column<Row>([&](std::string_view name, auto /*value_in*/) {
    if (is_exported<Row>(name)) append_cell(line, name);
  });
  for (const std::string& name : more) append_cell(line, name);
  end_line(line);
  return line;
}

/// Appends a row's values, and then `more`, as a line of CSV.
template <typename Row, typename... More>
void append_line(std::string& text, const Results& results, const Row& row, const More&... more) {
  for_each_named_value(results, row, [&](std::string_view /*name*/, const auto& value) {
    append_cell(text, value);
  });
  (append_cell(text, more), ...);
  end_line(text);
}

const std::vector<std::string> paper_columns{"paper_arpe", "paper_hit_rate", "paper_cpu_seconds"};

std::array<double, 3> paper_values(const Overview& overview, const SummaryRow& row) {
  return {overview.paper_figure(row, "gap").value, overview.paper_figure(row, "hit_rate").value,
          overview.paper_figure(row, "cpu").value};
}

}  // namespace

std::string summary_csv(const Overview& overview) {
  std::string text =
      overview.paper ? csv_header<SummaryRow>(paper_columns) : csv_header<SummaryRow>();
  for (const SummaryRow& row : overview.rows) {
    if (overview.paper) {
      const auto [gap, hit_rate, cpu] = paper_values(overview, row);
      append_line(text, overview.results, row, gap, hit_rate, cpu);
    } else {
      append_line(text, overview.results, row);
    }
  }
  return text;
}

// JSON has no NaN or infinity, so both are null.
std::string summary_json(const Overview& overview) {
  nlohmann::ordered_json rows = nlohmann::ordered_json::array();
  for (const SummaryRow& row : overview.rows) {
    nlohmann::ordered_json& object = rows.emplace_back();
    for_each_named_value(overview.results, row, [&](std::string_view name, const auto& value) {
      object[std::string(name)] = value;
    });
    if (!overview.paper) continue;
    const std::array values = paper_values(overview, row);
    for (std::size_t k = 0; k < values.size(); ++k) object[paper_columns[k]] = values[k];
  }
  const nlohmann::ordered_json report{{"summary", std::move(rows)}, {"notes", overview.notes}};
  return json_text(report, 2) + '\n';
}

void export_csv(const Results& results, const std::filesystem::path& folder) {
  const std::vector<ReferenceCost> references = reference_costs(results);
  std::string runs =
      csv_header<RunRow>({"gap_percent", "open_sites", "given_seed", "evaluations_known"});
  std::string traces =
      "instance,algorithm,seed,replication," + csv_header<TraceRow>({"gap_percent"});
  std::string logs =
      "instance,algorithm,seed,replication,name,iteration,evaluation,seconds,value\n";
  for (const RunRow& run : results.records.runs) {
    if (run.stale != 0) continue;
    const ReferenceCost& reference = references[run.instance];
    append_line(runs, results, run, reference.gap(run.cost),
                fmt::format("{}", fmt::join(results.records.open_sites(run), " ")), run.given_seed,
                run.evaluations_known);
    const std::string key =
        fmt::format("{},{},{},{},", csv_text(results.instances[run.instance].name),
                    csv_text(results.algorithms[run.algorithm].label), run.seed, run.replication);
    for (const TraceRow& point : results.records.trace(run)) {
      traces += key;
      append_line(traces, results, point, reference.gap(point.cost));
    }
    for (const LogRow& row : results.records.log(run)) {
      logs += key;
      append_cell(logs, row.name.text());
      for (const std::int64_t count : {row.iteration, row.evaluation}) append_cell(logs, count);
      for (const double number : {row.seconds, row.value}) append_cell(logs, number);
      end_line(logs);
    }
  }
  std::string failures = csv_header<FailureRow>();
  for (const FailureRow& failure : results.failures) append_line(failures, results, failure);
  write_file(folder / "runs.csv", runs);
  write_file(folder / "traces.csv", traces);
  write_file(folder / "logs.csv", logs);
  write_file(folder / "failures.csv", failures);
  write_file(folder / "summary.csv", summary_csv(Overview(results)));
}

}  // namespace uflab

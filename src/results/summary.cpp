#include "results/summary.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace uflab {
namespace {

struct Cell {
  std::vector<const RunRow*> runs;
  std::int64_t missing = 0;
};

std::map<std::pair<int, int>, Cell> group_runs(const Results& results) {
  std::map<std::pair<int, int>, Cell> cells;
  for (const RunRow& run : results.records.runs)
    cells[{run.instance, run.algorithm}].runs.push_back(&run);
  for (const PlanRow& planned : results.plan) {
    if (planned.replications == 0) continue;
    Cell& cell = cells[{planned.instance, planned.algorithm}];
    cell.missing += planned.replications - std::ranges::count_if(cell.runs, [&](const RunRow* run) {
                      return run->seed == planned.seed && run->replication < planned.replications;
                    });
  }
  return cells;
}

template <typename Figure>
double mean_of(const Cell& cell, Figure figure) {
  double sum = 0;
  for (const RunRow* run : cell.runs) sum += static_cast<double>(figure(*run));
  return sum / static_cast<double>(cell.runs.size());
}

void add_costs(SummaryRow& row, const Cell& cell) {
  for (const RunRow* run : cell.runs) {
    row.best = std::fmin(row.best, run->cost);
    row.worst = std::fmax(row.worst, run->cost);
    row.lower_bound = std::fmax(row.lower_bound, run->lower_bound);
    row.proven += run->proven_optimal;
  }
  // Measured from the best, so that equal costs give exactly that mean and no deviation.
  const double excess = mean_of(cell, [&](const RunRow& run) { return run.cost - row.best; });
  const double variance =
      mean_of(cell, [&](const RunRow& run) { return std::pow(run.cost - row.best - excess, 2); });
  const auto runs = static_cast<double>(row.runs);
  row.mean = std::isinf(row.worst) ? row.worst : row.best + excess;
  if (runs > 1) row.std = std::sqrt(variance * runs / (runs - 1));
  row.arpe = mean_of(cell, [&](const RunRow& run) { return gap_percent(run.cost, row.reference); });
}

void add_effort(SummaryRow& row, const Cell& cell, const Records& records) {
  double seconds = 0;
  double evaluations = 0;
  for (const RunRow* run : cell.runs) {
    const std::span<const TraceRow> trace = records.trace(*run);
    const auto reached = std::ranges::find_if(
        trace, [&](const TraceRow& point) { return point.cost <= row.reference; });
    const bool hit = reached != trace.end();
    row.hits += hit ? 1 : 0;
    seconds += hit ? reached->seconds : run->seconds;
    evaluations += static_cast<double>(hit ? reached->evaluation : run->evaluations);
  }
  row.ert_seconds = row.hits > 0 ? seconds / static_cast<double>(row.hits) : HUGE_VAL;
  row.ert_evaluations = row.hits > 0 ? evaluations / static_cast<double>(row.hits) : HUGE_VAL;
  row.best_cpu_seconds = mean_of(cell, [](const RunRow& run) { return run.best_cpu_seconds; });
  row.cpu_seconds = mean_of(cell, [](const RunRow& run) { return run.cpu_seconds; });
  row.evaluations = mean_of(cell, [](const RunRow& run) { return run.evaluations; });
}

void add_hit_rate(SummaryRow& row) {
  constexpr double z = 1.959963984540054;
  const auto runs = static_cast<double>(row.runs);
  const auto hits = static_cast<double>(row.hits);
  const double centre = (hits + z * z / 2) / (runs + z * z);
  const double radius = z * std::sqrt(hits * (runs - hits) / runs + z * z / 4) / (runs + z * z);
  row.hit_rate = hits / runs;
  row.hit_rate_low = row.hits == 0 ? 0 : centre - radius;
  row.hit_rate_high = row.hits == row.runs ? 1 : centre + radius;
}

}  // namespace

double gap_percent(double cost, double reference) {
  if (cost == reference) return 0;
  return reference > 0 ? 100 * (cost - reference) / reference : HUGE_VAL;
}

std::vector<SummaryRow> summarize(const Results& results) {
  std::vector<double> best_found(results.instances.size(), not_a_number);
  for (const RunRow& run : results.records.runs) {
    if (std::isfinite(run.cost))
      best_found[run.instance] = std::fmin(best_found[run.instance], run.cost);
  }

  std::vector<SummaryRow> rows;
  for (const auto& [key, cell] : group_runs(results)) {
    SummaryRow& row = rows.emplace_back();
    std::tie(row.instance, row.algorithm) = key;
    row.runs = std::ssize(cell.runs);
    row.missing = cell.missing;
    const InstanceRow& instance = results.instances[row.instance];
    const bool known = instance.reference_kind != "none";
    row.reference = known ? instance.reference : best_found[row.instance];
    row.reference_kind = known ? instance.reference_kind : "best-found";
    if (cell.runs.empty()) continue;
    add_costs(row, cell);
    add_effort(row, cell, results.records);
    add_hit_rate(row);
  }
  return rows;
}

}  // namespace uflab

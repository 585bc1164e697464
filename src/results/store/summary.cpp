#include "results/store/summary.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <map>

#include "results/store/conflict.hpp"
#include "results/store/proofs.hpp"

namespace uflab {
namespace {

/// The runs of one algorithm on one instance.
struct Cell {
  /// Stale runs are only counted, and aren't among these.
  std::vector<const RunRow*> runs;
  std::int64_t stale = 0;
  std::int64_t failed = 0;
  /// By seed, the most replications that any job's plan asks for.
  std::map<std::int64_t, std::int32_t> planned;

  bool wants(std::int64_t seed, std::int32_t replication) const {
    const auto found = planned.find(seed);
    return found != planned.end() && replication < found->second;
  }
};

std::map<std::pair<int, int>, Cell> group_runs(const Results& results) {
  std::map<std::pair<int, int>, Cell> cells;
  for (const PlanRow& planned : results.plan) {
    if (planned.replications == 0) continue;
    std::int32_t& most = cells[{planned.instance, planned.algorithm}].planned[planned.seed];
    most = std::max(most, planned.replications);
  }
  for (const RunRow& run : results.records.runs) {
    Cell& cell = cells[{run.instance, run.algorithm}];
    if (run.stale == 0) cell.runs.push_back(&run);
    if (run.stale != 0 && cell.wants(run.seed, run.replication)) ++cell.stale;
  }
  for (const FailureRow& failure : results.failures) {
    const auto found = cells.find({failure.instance, failure.algorithm});
    if (found != cells.end() && found->second.wants(failure.seed, failure.replication)) {
      ++found->second.failed;
    }
  }
  return cells;
}

std::int64_t count_missing(const Cell& cell) {
  std::int64_t missing = 0;
  for (const auto& [seed, replications] : cell.planned) missing += replications;
  for (const RunRow* run : cell.runs) missing -= cell.wants(run->seed, run->replication) ? 1 : 0;
  return missing;
}

template <typename Figure>
double mean_of(const Cell& cell, Figure figure) {
  double sum = 0;
  for (const RunRow* run : cell.runs) sum += static_cast<double>(figure(*run));
  return sum / static_cast<double>(cell.runs.size());
}

const TraceRow* first_hit(const RunRow& run, const Records& records,
                          const ReferenceCost& reference) {
  for (const TraceRow& point : records.trace(run)) {
    if (reference.is_hit(point.cost)) return &point;
  }
  return nullptr;
}

// A run with `stop_at_reference` that was done before the reference was known went on past it. This
// cuts the run off where it reached the reference, so that it counts as a fresh run would.
RunRow as_if_stopped(RunRow run, const Records& records, const ReferenceCost& reference) {
  const TraceRow* reached = first_hit(run, records, reference);
  if (reached == nullptr || run.target >= reference.value) return run;
  if (reached != &records.trace(run).back()) {
    run.cost = reached->cost;
    // Traces have only wall time, so the CPU time is scaled in proportion.
    run.best_cpu_seconds *= run.best_seconds > 0 ? reached->seconds / run.best_seconds : 1;
  }
  run.cpu_seconds = run.best_cpu_seconds;
  run.evaluations = reached->evaluation;
  return run;
}

void add_costs(SummaryRow& row, const Cell& cell, const ReferenceCost& reference) {
  const auto cost_of = [&](const RunRow& run) { return reference.snapped(run.cost); };
  for (const RunRow* run : cell.runs) {
    row.best = std::fmin(row.best, cost_of(*run));
    row.worst = std::fmax(row.worst, cost_of(*run));
    row.lower_bound = std::fmax(row.lower_bound, run->lower_bound);
    row.proven += run->proven_optimal;
  }
  // Costs are summed as excesses over the best, so that equal costs have a deviation of exactly 0.
  const double excess = mean_of(cell, [&](const RunRow& run) { return cost_of(run) - row.best; });
  const double variance = mean_of(
      cell, [&](const RunRow& run) { return std::pow(cost_of(run) - row.best - excess, 2); });
  const auto runs = static_cast<double>(row.runs);
  row.mean = std::isinf(row.worst) ? row.worst : row.best + excess;
  if (runs > 1) row.std = std::sqrt(variance * runs / (runs - 1));
  row.arpe = mean_of(cell, [&](const RunRow& run) { return reference.gap(run.cost); });
}

void add_effort(SummaryRow& row, const Cell& cell, const Records& records,
                const ReferenceCost& reference, const StoredBudget& budget) {
  double seconds = 0;
  double evaluations = 0;
  for (const RunRow* run : cell.runs) {
    const TraceRow* reached = first_hit(*run, records, reference);
    const bool hit = reached != nullptr && reference.is_hit(run->cost);
    row.hits += hit ? 1 : 0;
    seconds += hit ? reached->seconds : run->seconds;
    evaluations += static_cast<double>(hit ? reached->evaluation : run->evaluations);
    row.overran += budget.is_overrun_by(*run) ? 1 : 0;
    row.threads = std::max(row.threads, run->threads);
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

std::vector<SummaryRow> summarize(const Results& results) {
  const std::vector<ReferenceCost> by_instance = reference_costs(results);
  const std::vector<StoredBudget> budgets = stored_budgets(results.algorithms);
  std::vector<SummaryRow> rows;
  for (auto& [key, cell] : group_runs(results)) {
    SummaryRow& row = rows.emplace_back();
    std::tie(row.instance, row.algorithm) = key;
    row.runs = std::ssize(cell.runs);
    row.missing = count_missing(cell);
    row.failed = cell.failed;
    row.stale = cell.stale;
    const ReferenceCost& reference = by_instance[row.instance];
    row.reference = reference.value;
    row.reference_kind = reference.kind;
    if (cell.runs.empty()) continue;
    std::deque<RunRow> stopped;
    if (budgets[row.algorithm].stop_at_reference && reference.is_known()) {
      for (const RunRow*& run : cell.runs)
        run = &stopped.emplace_back(as_if_stopped(*run, results.records, reference));
    }
    add_costs(row, cell, reference);
    add_effort(row, cell, results.records, reference, budgets[row.algorithm]);
    add_hit_rate(row);
  }
  exclude_proofs(results, rows);
  return rows;
}

}  // namespace uflab

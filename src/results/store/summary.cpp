#include "results/store/summary.hpp"

#include <algorithm>
#include <climits>
#include <cmath>
#include <map>
#include <optional>

#include "results/store/conflict.hpp"
#include "results/store/proofs.hpp"

namespace uflab {
namespace {

using Pair = std::pair<int, int>;

constexpr auto pair_of = [](const auto* row) { return Pair(row->instance, row->algorithm); };

/// Goes through a table pair by pair, whatever the order of its rows.
template <typename Row>
class ByPair {
 public:
  explicit ByPair(const auto& table) {
    rows_.reserve(table.size());
    for (const Row& row : table) rows_.push_back(&row);
    if (!std::ranges::is_sorted(rows_, {}, pair_of)) std::ranges::stable_sort(rows_, {}, pair_of);
  }

  Pair next() const { return at_ < rows_.size() ? pair_of(rows_[at_]) : end; }

  /// Returns the rows of this pair, and skips those before it.
  std::span<const Row* const> take(Pair pair) {
    while (next() < pair) ++at_;
    const std::size_t first = at_;
    while (next() == pair) ++at_;
    return std::span(rows_).subspan(first, at_ - first);
  }

  static constexpr Pair end{INT_MAX, INT_MAX};

 private:
  std::vector<const Row*> rows_;
  std::size_t at_ = 0;
};

using Runs = std::span<const RunRow* const>;

void add_counts(SummaryRow& row, std::span<const PlanRow* const> plan, Runs runs,
                std::span<const FailureRow* const> failures) {
  // By seed, the most replications that any job's plan asks for.
  std::map<std::int64_t, std::int32_t> planned;
  for (const PlanRow* asked : plan)
    planned[asked->seed] = std::max(planned[asked->seed], asked->replications);
  const auto is_wanted = [&](const auto* run) {
    const auto found = planned.find(run->seed);
    return found != planned.end() && run->replication < found->second;
  };
  for (const auto& [seed, replications] : planned) row.missing += replications;
  for (const RunRow* run : runs) {
    if (run->stale == 0) ++row.runs;
    if (run->stale == 0 && is_wanted(run)) --row.missing;
    if (run->stale != 0 && is_wanted(run)) ++row.stale;
  }
  row.failed = std::ranges::count_if(failures, is_wanted);
}

std::optional<TraceRow> first_hit(const RunRow& run, const RunTable& records,
                                  const ReferenceCost& reference) {
  if (!reference.is_hit(run.cost)) return std::nullopt;
  for (const TraceRow& point : records.trace(run)) {
    if (reference.is_hit(point.cost)) return point;
  }
  return std::nullopt;
}

// A run with `stop_at_reference` that was done before the reference was known went on past it. This
// cuts the run off where it reached the reference, so that it counts as a fresh run would.
void cut_off(RunRow& run, const TraceRow& reached) {
  if (reached.cost != run.cost) {
    run.cost = reached.cost;
    // Traces have only wall time, so the CPU time is scaled in proportion.
    run.best_cpu_seconds *= run.best_seconds > 0 ? reached.seconds / run.best_seconds : 1;
  }
  run.cpu_seconds = run.best_cpu_seconds;
  run.evaluations = reached.evaluation;
}

void add_costs(SummaryRow& row, std::vector<double> costs, const ReferenceCost& reference) {
  const auto runs = static_cast<double>(row.runs);
  const auto mean_of = [&](auto figure) {
    double sum = 0;
    for (const double cost : costs) sum += figure(cost);
    return sum / runs;
  };
  for (const double cost : costs) {
    row.best = std::fmin(row.best, cost);
    row.worst = std::fmax(row.worst, cost);
  }
  // Costs are summed as excesses over the best, so that equal costs have a deviation of exactly 0.
  const double excess = mean_of([&](double cost) { return cost - row.best; });
  const double variance =
      mean_of([&](double cost) { return std::pow(cost - row.best - excess, 2); });
  row.mean = std::isinf(row.worst) ? row.worst : row.best + excess;
  if (runs > 1) row.std = std::sqrt(variance * runs / (runs - 1));
  row.arpe = mean_of([&](double cost) { return reference.gap(cost); });
  std::ranges::sort(costs);
  row.median = (costs[(costs.size() - 1) / 2] + costs[costs.size() / 2]) / 2;
}

void add_figures(SummaryRow& row, Runs runs, const RunTable& records,
                 const ReferenceCost& reference, const StoredBudget& budget) {
  std::vector<double> costs;
  costs.reserve(runs.size());
  row.ert_seconds = row.ert_evaluations = row.best_cpu_seconds = row.cpu_seconds = row.evaluations =
      0;
  for (const RunRow* stored : runs) {
    if (stored->stale != 0) continue;
    RunRow run = *stored;
    const std::optional<TraceRow> hit = first_hit(run, records, reference);
    if (hit && budget.stop_at_reference && reference.is_known() && !(run.target >= reference.value))
      cut_off(run, *hit);
    costs.push_back(reference.snapped(run.cost));
    row.lower_bound = std::fmax(row.lower_bound, run.lower_bound);
    row.proven += run.proven_optimal;
    row.hits += hit ? 1 : 0;
    row.overran += budget.is_overrun_by(run) ? 1 : 0;
    row.threads = std::max(row.threads, run.threads);
    row.ert_seconds += hit ? hit->seconds : run.seconds;
    row.ert_evaluations += static_cast<double>(hit ? hit->evaluation : run.evaluations);
    row.best_cpu_seconds += run.best_cpu_seconds;
    row.cpu_seconds += run.cpu_seconds;
    row.evaluations += static_cast<double>(run.evaluations);
  }
  for (double* sum : {&row.ert_seconds, &row.ert_evaluations})
    *sum = row.hits > 0 ? *sum / static_cast<double>(row.hits) : HUGE_VAL;
  for (double* sum : {&row.best_cpu_seconds, &row.cpu_seconds, &row.evaluations})
    *sum /= static_cast<double>(row.runs);
  if (std::ranges::any_of(
          runs, [](const RunRow* run) { return run->stale == 0 && run->evaluations_known == 0; }))
    row.evaluations = row.ert_evaluations = not_a_number;
  add_costs(row, std::move(costs), reference);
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
  ByPair<PlanRow> plan(results.plan);
  ByPair<RunRow> all_runs(results.records.runs);
  ByPair<FailureRow> failures(results.failures);
  rows.reserve(results.plan.size());
  for (Pair pair; (pair = std::min(plan.next(), all_runs.next())) != ByPair<RunRow>::end;) {
    SummaryRow row;
    std::tie(row.instance, row.algorithm) = pair;
    const Runs runs = all_runs.take(pair);
    add_counts(row, plan.take(pair), runs, failures.take(pair));
    if (runs.empty() && row.missing == 0) continue;
    const ReferenceCost& reference = by_instance[row.instance];
    row.reference = reference.value;
    row.reference_kind = reference.kind;
    if (row.runs > 0) {
      add_figures(row, runs, results.records, reference, budgets[row.algorithm]);
      add_hit_rate(row);
    }
    rows.push_back(std::move(row));
  }
  exclude_proofs(results, rows);
  return rows;
}

}  // namespace uflab

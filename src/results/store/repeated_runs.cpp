#include "results/store/repeated_runs.hpp"

#include <algorithm>
#include <cmath>

#include "results/store/conflict.hpp"
#include "results/store/proofs.hpp"
#include "results/store/reference_cost.hpp"

namespace uflab {
namespace {

// Whether `other` stopped early at a target, and `run` repeats it with a lower target or none.
bool continues(const RunRow& run, const RunRow& other, const InstanceRow& instance) {
  return stopped_at_target(other, instance.tolerance) && !(run.target >= other.target);
}

bool have_same_result(const RunTable& records, const RunRow& one, const RunRow& other) {
  return one.cost == other.cost && one.best_evaluation == other.best_evaluation &&
         records.open_sites(one) == records.open_sites(other);
}

}  // namespace

Repeats drop_repeated_runs(Results& results) {
  std::deque<RunRow>& runs = results.records.runs;
  const auto comes_first = [&](const RunRow& left, const RunRow& right) {
    if (run_key(left) != run_key(right)) return run_key(left) < run_key(right);
    return std::tie(results.jobs[left.job].id, left.trace_start) <
           std::tie(results.jobs[right.job].id, right.trace_start);
  };
  if (!std::ranges::is_sorted(runs, comes_first)) std::ranges::sort(runs, comes_first);

  const std::vector<StoredBudget> budgets = stored_budgets(results.algorithms);
  Repeats repeats;
  auto end = runs.begin();
  for (const RunRow& run : runs) {
    if (end == runs.begin() || run_key(end[-1]) != run_key(run)) {
      *end++ = run;
      continue;
    }
    RunRow& kept = end[-1];
    const InstanceRow& instance = results.instances[run.instance];
    const AlgorithmRow& algorithm = results.algorithms[run.algorithm];
    if (continues(kept, run, instance)) continue;
    if (continues(run, kept, instance)) {
      kept = run;
    } else if (!std::isnan(budgets[run.algorithm].seconds) || kept.revision != run.revision) {
      if (kept.job != run.job) ++repeats.tries[algorithm.label];
    } else if (is_seeded(algorithm) && !have_same_result(results.records, kept, run)) {
      repeats.contradictions.emplace_back(kept, run);
    }
  }
  runs.erase(end, runs.end());
  return repeats;
}

}  // namespace uflab

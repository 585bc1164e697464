#include "harness/plan/run.hpp"

#include "harness/user_code/external_run.hpp"

namespace uflab {

RunOutcome execute_run(const IndexedProblem& prepared, const PlannedVariant& variant,
                       const RunRequest& request, bool debugging) {
  if (!variant.external) return solve(prepared, variant, request);
  const RunLimits limits = limits_of(variant.budget, prepared.problem, request.reference);
  const ExternalRun call{
      *variant.external,   prepared,         variant.values, limits, request.seed,
      request.replication, request.on_start, debugging};
  return outcome_of(
      variant.external->is_python() ? search_in_python(call) : search_by_command(call),
      prepared.problem);
}

void add_run(Records& records, RunRow row, const RunOutcome& outcome) {
  row.cost = outcome.cost;
  row.lower_bound = outcome.lower_bound;
  row.proven_optimal = outcome.proven_optimal ? 1 : 0;
  row.killed = outcome.killed ? 1 : 0;
  row.iterations = outcome.iterations;
  row.evaluations = outcome.evaluations;
  row.seconds = outcome.seconds;
  row.cpu_seconds = outcome.cpu_seconds;
  const TracePoint& best = outcome.trace.back();
  row.best_iteration = best.iterations;
  row.best_evaluation = best.evaluations;
  row.best_seconds = best.seconds;
  row.best_cpu_seconds = best.cpu_seconds;
  std::vector<TraceRow> trace;
  trace.reserve(outcome.trace.size());
  for (const TracePoint& point : outcome.trace)
    trace.push_back({point.iterations, point.evaluations, point.seconds, point.cost});
  records.add(row, trace, outcome.open_sites);
}

}  // namespace uflab

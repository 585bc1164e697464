#include "harness/plan/run.hpp"

#include "harness/user_code/external_run.hpp"

namespace uflab {

RunOutcome execute_run(const IndexedProblem& loaded, const PlannedVariant& variant,
                       const RunRequest& request, bool debugging) {
  if (!variant.external) return solve(loaded, variant, request);
  const IndexedProblem& prepared = loaded.with_matrix(variant.algorithm->name);
  const RunLimits limits = limits_of(variant.budget, prepared.problem, request.reference);
  const ExternalRun call{*variant.external,   prepared,         request.instance_name,
                         variant.values,      limits,           request.seed,
                         request.replication, request.on_start, debugging};
  RunOutcome outcome =
      outcome_of(variant.external->is_python() ? search_in_python(call) : search_by_command(call),
                 prepared.problem);
  outcome.given_seed = static_cast<std::int32_t>(call.short_seed());
  return outcome;
}

void add_run(Records& records, RunRow row, const RunOutcome& outcome) {
  row.cost = outcome.cost;
  row.lower_bound = outcome.lower_bound;
  row.proven_optimal = outcome.proven_optimal ? 1 : 0;
  row.killed = outcome.killed ? 1 : 0;
  row.given_seed = outcome.given_seed;
  row.evaluations_known = outcome.evaluations_known ? 1 : 0;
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
  static_assert(Logbook::max_name_bytes == LogName::max_bytes);
  std::vector<LogRow> logged;
  for (const Log& log : outcome.logs) {
    const LogName name(log.name);
    for (const LogEntry& entry : log.entries)
      logged.push_back({name, entry.iterations, entry.evaluations, entry.seconds, entry.value});
  }
  records.add(row, trace, outcome.open_sites, logged);
}

}  // namespace uflab

#include "solver/run/run.hpp"

#include <omp.h>

#include <cmath>
#include <memory>
#include <stdexcept>

#include "solver/run/team_clock.hpp"

namespace uflab {
namespace {

// The run of an algorithm in C++, which may have a team of threads.
class TeamRun final : public BudgetedRun {
 public:
  TeamRun(const IndexedProblem& prepared, const RunLimits& limits, const RunRequest& request,
          const RunClock& clock, const std::any& preparation)
      : BudgetedRun(prepared.index, limits,
                    Random(request.seed, prepared.problem.fingerprint(), request.replication),
                    clock, request.interrupt),
        request_(request),
        threads_(request.threads),
        preparation_(preparation) {}

  int threads() const override { return threads_; }
  const std::any& prepared() const override { return preparation_; }
  std::string instance_name() const override { return request_.instance_name; }
  int replication() const override { return request_.replication; }

  void log(std::string_view name, double value) override {
    if (!logbook_) logbook_ = std::make_unique<Logbook>();
    logbook_->add(name, log_entry(value));
  }

  std::vector<Log> logs() const { return logbook_ ? logbook_->logs() : std::vector<Log>(); }

 private:
  std::vector<Cost> costs_of(std::span<const std::vector<int>> solutions) override {
    if (threads_ == 1) return BudgetedRun::costs_of(solutions);
    while (std::ssize(evaluators_) < threads_) evaluators_.emplace_back(index());
    std::vector<Cost> costs(solutions.size());
#pragma omp parallel for num_threads(threads_) schedule(static)
    for (std::size_t k = 0; k < solutions.size(); ++k) {
      costs[k] = evaluators_[omp_get_thread_num()].cost(solutions[k]);
    }
    return costs;
  }

  const RunRequest& request_;
  const int threads_;
  const std::any& preparation_;
  std::vector<Evaluator> evaluators_;
  std::unique_ptr<Logbook> logbook_;
};

}  // namespace

RunLimits limits_of(const Budget& budget, const ScaledProblem& problem, double reference) {
  RunLimits limits{budget.iterations.value_or(unlimited), budget.evaluations.value_or(unlimited),
                   budget.seconds.value_or(HUGE_VAL)};
  if (budget.stop_at_reference && !std::isnan(reference)) {
    limits.target = problem.largest_cost_within(reference);
    if (!problem.is_feasible(limits.target)) limits.target = problem.forbidden_cost() - 1;
  }
  return limits;
}

RunOutcome solve(const IndexedProblem& prepared, const Variant& variant,
                 const RunRequest& request) {
  const RunLimits limits = limits_of(variant.budget, prepared.problem, request.reference);
  const Parameters parameters(variant.values);
  const Algorithm& algorithm = *variant.algorithm;
  const Instance& instance = prepared.problem.instance();
  static const std::any nothing;
  const std::any& preparation =
      !algorithm.prepare ? nothing
                         : prepared.preparations.get({algorithm.name, variant.values}, [&] {
                             return algorithm.prepare(instance, parameters);
                           });
  if (request.on_start) request.on_start();
  const TeamClock clock(request.threads);
  TeamRun run(prepared, limits, request, clock, preparation);
  algorithm.search(instance, parameters, run);
  Findings findings = run.finish();
  findings.logs = run.logs();
  return outcome_of(std::move(findings), prepared.problem);
}

RunOutcome outcome_of(Findings findings, const ScaledProblem& problem) {
  RunOutcome outcome{findings.end};
  outcome.interrupted = findings.interrupted;
  outcome.killed = findings.killed;
  outcome.evaluations_known = findings.evaluations_known;
  outcome.logs = std::move(findings.logs);
  // Code that has been told that its run is over may still log a closing value.
  for (Log& log : outcome.logs) {
    for (LogEntry& entry : log.entries) {
      entry.seconds = std::min(entry.seconds, outcome.seconds);
    }
  }
  for (const auto& [moment, cost] : findings.improvements) {
    if (problem.is_feasible(cost)) outcome.trace.push_back({moment, problem.to_input_units(cost)});
  }
  if (outcome.trace.empty() && outcome.interrupted) return outcome;
  if (findings.improvements.empty()) throw std::runtime_error("it tried no solution");
  // No solution served every customer. That is a miss, and must count as one.
  if (outcome.trace.empty()) outcome.trace.push_back({findings.end});

  const Cost best = findings.improvements.back().cost;
  outcome.cpu_seconds = std::max(outcome.cpu_seconds, outcome.trace.back().cpu_seconds);
  outcome.cost = outcome.trace.back().cost = problem.input_cost(findings.open_sites, best);
  outcome.open_sites = problem.completed(findings.open_sites);
  if (const std::optional<Cost>& bound = findings.lower_bound) {
    outcome.proven_optimal = problem.is_proof(*bound, best);
    outcome.lower_bound = problem.bound_to_input_units(*bound);
  }
  return outcome;
}

Solution solution_of(const RunOutcome& outcome, const ScaledProblem& problem) {
  Solution solution{.cost = outcome.cost,
                    .open_sites = outcome.open_sites,
                    .assignment = problem.assign(outcome.open_sites),
                    .proven_optimal = outcome.proven_optimal,
                    .interrupted = outcome.interrupted,
                    .iterations = outcome.iterations,
                    .evaluations = outcome.evaluations,
                    .seconds = outcome.seconds,
                    .best_seconds = outcome.trace.back().seconds};
  if (!std::isnan(outcome.lower_bound)) solution.lower_bound = outcome.lower_bound;
  std::vector<bool> serves(problem.instance().sites());
  for (const int site : solution.assignment) serves[site] = true;
  std::erase_if(solution.open_sites, [&](int site) {
    return !serves[site] && problem.fixed_cost(site) == 0 &&
           problem.status(site) == SiteStatus::free;
  });
  return solution;
}

}  // namespace uflab

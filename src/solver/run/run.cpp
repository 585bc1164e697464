#include "solver/run/run.hpp"

#include <omp.h>

#include <cmath>
#include <memory>
#include <stdexcept>

#include "solver/algorithms/registry.hpp"
#include "solver/problem/distances.hpp"
#include "solver/run/team_clock.hpp"
#include "support/error.hpp"

namespace uflab {
namespace {

// The run of an algorithm in C++, which may have a team of threads.
class TeamRun final : public BudgetedRun {
 public:
  /// `costs` are the problem's index or its view.
  template <typename Costs>
  TeamRun(const Costs& costs, const ScaledProblem& problem, const RunLimits& limits,
          const RunRequest& request, const RunClock& clock, const std::any& preparation)
      : BudgetedRun(costs, limits, Random(request.seed, problem.fingerprint(), request.replication),
                    clock, request.interrupt),
        problem_(problem),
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

  RunOutcome outcome() {
    Findings findings = finish();
    if (logbook_) findings.logs = logbook_->logs();
    return outcome_of(std::move(findings), problem_);
  }

 private:
  void on_improvement(const Improvement& improvement) override {
    if (request_.standing != nullptr)
      request_.standing->cost = problem_.to_input_units(improvement.cost);
  }

  void on_bound(Cost bound) override {
    if (request_.standing != nullptr)
      request_.standing->lower_bound = problem_.bound_to_input_units(bound);
  }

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

  const ScaledProblem& problem_;
  const RunRequest& request_;
  const int threads_;
  const std::any& preparation_;
  std::vector<Evaluator> evaluators_;
  std::unique_ptr<Logbook> logbook_;
};

void require_count_support(const ScaledProblem& problem, const std::string& algorithm) {
  if (!problem.count() || keeps_to_count(algorithm)) return;
  throw InputError(
      "{}: it limits the number of open sites, but {} as published opens as many as it likes. "
      "hybrid, exact and your own algorithms can keep to a count",
      problem.source(), algorithm);
}

}  // namespace

RunLimits limits_of(const Budget& budget, const ScaledProblem& problem, double reference) {
  RunLimits limits{budget.iterations.value_or(unlimited), budget.evaluations.value_or(unlimited),
                   budget.seconds.value_or(HUGE_VAL)};
  limits.forbidden = problem.forbidden_cost();
  if (budget.stop_at_reference && !std::isnan(reference)) {
    limits.target = problem.largest_cost_within(reference);
    if (!problem.is_feasible(limits.target)) limits.target = problem.forbidden_cost() - 1;
  }
  return limits;
}

void require_fit(const ScaledProblem& problem, const std::string& algorithm) {
  require_count_support(problem, algorithm);
  if (needs_matrix(algorithm)) problem.check_room_for_matrix(algorithm);
}

const IndexedProblem& prepare_for(const IndexedProblem& loaded, const Algorithm& algorithm,
                                  int threads) {
  require_count_support(loaded.problem, algorithm.name);
  return needs_matrix(algorithm.name) ? loaded.with_matrix(algorithm.name, threads) : loaded;
}

RunOutcome solve(const IndexedProblem& loaded, const Variant& variant, const RunRequest& request) {
  const Algorithm& algorithm = *variant.algorithm;
  const IndexedProblem& prepared = prepare_for(loaded, algorithm, request.threads);
  const ScaledProblem& problem = prepared.problem;
  const RunLimits limits = limits_of(variant.budget, problem, request.reference);
  const Parameters parameters(variant.values);
  static const std::any nothing;
  const std::any& preparation =
      !algorithm.prepare ? nothing
                         : prepared.preparations.get({algorithm.name, variant.values}, [&] {
                             return algorithm.prepare(problem.instance(), parameters);
                           });
  if (request.on_start) request.on_start();
  const TeamClock clock(request.threads);
  if (!problem.has_matrix()) {
    TeamRun run(problem.view(), problem, limits, request, clock, preparation);
    hybrid_without_matrix(problem.view(), parameters, run);
    return run.outcome();
  }
  TeamRun run(prepared.index(), problem, limits, request, clock, preparation);
  algorithm.search(problem.instance(), parameters, run);
  return run.outcome();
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
  if (findings.improvements.empty()) {
    throw std::runtime_error(problem.count()
                                 ? "it tried no solution with from min_count to max_count sites"
                                 : "it tried no solution");
  }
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
  assign_free_customers(problem, solution.open_sites, solution.assignment);
  if (problem.count() && problem.count()->is_exact) return solution;
  std::vector<bool> serves(problem.sites());
  for (const int site : solution.assignment) serves[site] = true;
  std::erase_if(solution.open_sites, [&](int site) {
    return !serves[site] && problem.fixed_cost(site) == 0 &&
           problem.status(site) == SiteStatus::free;
  });
  return solution;
}

}  // namespace uflab

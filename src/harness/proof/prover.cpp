#include "harness/proof/prover.hpp"

#include <cmath>
#include <utility>

#include "solver/algorithms/registry.hpp"
#include "solver/run/run.hpp"
#include "support/clocks.hpp"

namespace uflab {

ProofAnswer Prover::execute(ProofTask task) {
  const double start = read_clock(CLOCK_THREAD_CPUTIME_ID);
  const int number = task.number;
  ProofAnswer answer = task.subtrees.empty() ? search(task) : explore(std::move(task));
  answer.task = number;
  answer.cpu_seconds = read_clock(CLOCK_THREAD_CPUTIME_ID) - start;
  return answer;
}

ProofAnswer Prover::explore(ProofTask task) {
  const Stopwatch clock;
  const StopCheck time_is_up = [&] { return clock.seconds() >= task.seconds; };
  ProofAnswer answer;
  bool first = true;
  for (SubtreeRow& subtree : task.subtrees) {
    if (!std::exchange(first, false) && time_is_up()) {
      answer.open.push_back(std::move(subtree));
      continue;
    }
    Explored explored = tree_.explore({std::move(subtree.decisions), subtree.bound, subtree.share},
                                      task.incumbent, time_is_up);
    answer.nodes += explored.nodes;
    for (Subtree& left : explored.open)
      answer.open.push_back({left.bound, left.share, std::move(left.fixed)});
    if (explored.best_cost < task.incumbent) {
      task.incumbent = explored.best_cost;
      answer.best_sites = std::move(explored.best_sites);
    }
  }
  return answer;
}

ProofAnswer Prover::search(const ProofTask& task) {
  const Variant hybrid =
      make_variant(built_in_registry().find("hybrid"), {{"seconds", task.seconds}});
  const RunOutcome outcome = solve(*problem_, hybrid, {.seed = task.search_seed});
  ProofAnswer answer;
  std::vector<int> sites = matrix_.problem.as_searched(outcome.open_sites);
  const Cost cost = Evaluator(matrix_.index()).cost(sites);
  if (outcome.proven_optimal || std::isinf(outcome.lower_bound)) answer.lower_bound = cost;
  if (cost < task.incumbent) answer.best_sites = std::move(sites);
  return answer;
}

}  // namespace uflab

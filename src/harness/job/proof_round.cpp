#include "harness/job/proof_round.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "support/log.hpp"
#include "support/strings.hpp"

namespace uflab {

Records run_of_proof(const ScaledProblem& problem, const ProofRow& proof) {
  const bool proven = proof.subtrees.empty() && problem.is_proof(proof.grid_cost, proof.grid_cost);
  // A run's first solution is its first evaluation.
  const RunRow run{.seed = 1,
                   .cost = proof.cost,
                   .lower_bound = proof.lower_bound,
                   .iterations = proof.nodes,
                   .evaluations = proof.nodes + 1,
                   .seconds = proof.seconds,
                   .cpu_seconds = proof.cpu_seconds,
                   .best_iteration = proof.best_node,
                   .best_evaluation = proof.best_node + 1,
                   .best_seconds = proof.best_seconds,
                   .best_cpu_seconds = proof.best_cpu_seconds,
                   .proven_optimal = proven ? 1 : 0};
  const TraceRow best{run.best_iteration, run.best_evaluation, run.best_seconds, run.cost};
  Records records;
  records.add(run, {&best, 1}, problem.completed(proof.open_sites));
  return records;
}

ProofRound::ProofRound(Job& job, const Plan& plan, const ScaledProblem& problem,
                       const Parameters& exact, ProofRow stored)
    : job_(job),
      plan_(plan),
      problem_(problem),
      earlier_seconds_(stored.seconds),
      earlier_cpu_seconds_(stored.cpu_seconds),
      frontier_(problem.instance(), std::move(stored),
                {job.placement().total_threads, exact.flag("local_search"), tree_settings(exact)}),
      dispatcher_(plan, {}, job.ranks(), job.placement().total_threads) {}

ProofRow ProofRound::state() const {
  ProofRow proof = frontier_.state();
  proof.fingerprint = plan_.instances[0].fingerprint;
  proof.cost = problem_.input_cost(problem_.completed(proof.open_sites), proof.grid_cost);
  proof.lower_bound = std::min(proof.cost, problem_.bound_to_input_units(frontier_.bound()));
  proof.seconds = seconds();
  return proof;
}

void ProofRound::compute(Saver& saver) {
  constexpr double seconds_between_saves = 0.5;
  Stopwatch since_save;
  std::int64_t saved_tasks = 0;
  const auto save = [&] {
    if (std::exchange(saved_tasks, job_.status.finished) == job_.status.finished) return;
    since_save.restart();
    saver.set(state());
  };
  const Hooks hooks{.on_report = [this](const WorkReport& report) { take_in(report); },
                    .on_tick =
                        [&] {
                          if (since_save.seconds() > seconds_between_saves) save();
                          show_progress();
                          return frontier_.is_finished() || !failure_.empty() ||
                                 saver.has_failed() || job_.is_out_of_time();
                        },
                    .on_stop =
                        [&] {
                          save();
                          saver.hurry();
                        }};
  hand_out();
  if (!frontier_.is_finished()) job_.compute(plan_, {}, dispatcher_, false, hooks);
  job_.status.left = frontier_.open_count();
}

void ProofRound::take_in(const WorkReport& report) {
  for (const ReadFailure& read_failure : report.read_failures) {
    log_warning(fmt::format("a rank on {} can't read the instance, and leaves it to others: {}",
                            read_failure.host, read_failure.cause));
  }
  for (const std::string& failure : report.failed_tasks)
    failure_ = "a part of the proof failed on " + failure;
  for (const ProofAnswer& answer : report.answers) {
    frontier_.take_in(answer, seconds());
    ++job_.status.finished;
  }
  hand_out();
}

void ProofRound::hand_out() {
  while (std::optional<ProofTask> task = frontier_.next_task()) dispatcher_.add({std::move(*task)});
}

void ProofRound::show_progress() {
  if (!progress_.is_due()) return;
  const ProofRow& totals = frontier_.totals();
  const double cost = problem_.to_input_units(totals.grid_cost);
  const double bound = problem_.bound_to_input_units(frontier_.bound());
  std::string text = fmt::format("best {}, bound {} (gap {:.2g} %), {} in {}", cost, bound,
                                 100 * (cost - bound) / cost, counted(totals.nodes, "node"),
                                 duration_text(seconds()));
  if (const double left = frontier_.share_left(); left < 1 - 1e-9) {
    const double work_left = totals.cpu_seconds * left / (1 - left);
    // The estimate goes by the CPU time that the job really gets.
    const double cores = (totals.cpu_seconds - earlier_cpu_seconds_) / clock_.seconds();
    if (cores > 0) text += fmt::format(", about {} left", duration_text(work_left / cores));
  }
  progress_.show(text);
}

}  // namespace uflab

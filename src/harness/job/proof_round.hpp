#pragma once

#include "harness/job/job.hpp"
#include "harness/job/progress.hpp"
#include "harness/proof/frontier.hpp"
#include "results/store/saver.hpp"
#include "solver/problem/scaled_problem.hpp"

namespace uflab {

/// A proof's state as a run of the first algorithm on the first instance.
Records run_of_proof(const ScaledProblem& problem, const ProofRow& proof);

/// One launch's work on a proof: it feeds the dispatcher from the frontier, and saves the state.
class ProofRound {
 public:
  /// `plan` has the instance alone. The parameters of `exact` shape the tree.
  ProofRound(Job& job, const Plan& plan, const ScaledProblem& problem, const Parameters& exact,
             ProofRow stored);

  /// Returns when the tree is exhausted, or the job has stopped or failed.
  void compute(Saver& saver);

  ProofRow state() const;
  /// Why a task failed, or empty.
  const std::string& failure() const { return failure_; }

 private:
  void take_in(const WorkReport& report);
  void hand_out();
  void show_progress();
  double seconds() const { return earlier_seconds_ + clock_.seconds(); }

  Job& job_;
  const Plan& plan_;
  const ScaledProblem& problem_;
  const double earlier_seconds_;
  const double earlier_cpu_seconds_;
  Frontier frontier_;
  Dispatcher dispatcher_;
  const Stopwatch clock_;
  Progress progress_;
  std::string failure_;
};

}  // namespace uflab

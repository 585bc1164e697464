#pragma once

#include <memory>

#include "harness/proof/task.hpp"
#include "solver/run/indexed_problem.hpp"

namespace uflab {

/// Does one thread's tasks of a proof. Its tree learns from one to the next.
class Prover {
 public:
  Prover(std::shared_ptr<const IndexedProblem> problem, const TreeSettings& settings)
      : problem_(std::move(problem)),
        matrix_(problem_->with_matrix("a proof")),
        tree_(matrix_.index(), settings) {}

  ProofAnswer execute(ProofTask task);

 private:
  ProofAnswer explore(ProofTask task);
  ProofAnswer search(const ProofTask& task);

  std::shared_ptr<const IndexedProblem> problem_;
  const IndexedProblem& matrix_;
  Tree tree_;
};

}  // namespace uflab

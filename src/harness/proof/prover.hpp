#pragma once

#include <memory>

#include "harness/proof/task.hpp"
#include "solver/run/indexed_problem.hpp"
#include "solver/run/variant.hpp"
#include "solver/tree/tree.hpp"

namespace uflab {

/// Does one thread's tasks of a proof. Its tree learns from one to the next.
class Prover {
 public:
  /// The parameters of `exact` shape the tree.
  Prover(std::shared_ptr<const IndexedProblem> problem, const Variant& exact, Variant hybrid);

  ProofAnswer execute(ProofTask task);

 private:
  ProofAnswer explore(ProofTask task);
  ProofAnswer search(const ProofTask& task);

  std::shared_ptr<const IndexedProblem> problem_;
  Variant hybrid_;
  Tree tree_;
};

}  // namespace uflab

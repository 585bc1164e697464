#pragma once

#include "solver/bounds/linear_program.hpp"
#include "solver/tree/tree.hpp"
#include "uflab/algorithm.hpp"

namespace uflab {

/// Lifts a run's lower bound above the linear program's, which a depth-first tree does only when it
/// ends. Each rung is a whole tree that looks for solutions below a target, and an empty one proves
/// that target a bound. Low targets fix most sites at once. The last is the run's best solution.
class BoundLadder {
 public:
  /// `program` should be nearly solved. The ladder starts afresh if it improves much further.
  BoundLadder(RunContext& context, const LinearProgram& program);

  /// Searches for about this much work, and returns how much it did.
  double run(double work);

 private:
  void adopt_program();
  void next_rung();

  RunContext& context_;
  const LinearProgram& program_;
  double adopted_value_ = 0;
  Tree tree_;
  Tree::Pause should_stop_;
  Cost bound_ = 0;
  Cost target_ = 0;
  double rise_ = 0;
  double rung_work_ = 0;
  double earlier_rung_work_ = 0;
};

}  // namespace uflab

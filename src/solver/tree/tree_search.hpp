#pragma once

#include "solver/tree/tree.hpp"
#include "uflab/algorithm.hpp"

namespace uflab {

/// Searches one tree as part of a run, which must have a solution already. It submits solutions and
/// bounds, so the run ends when the proof does. Each step on a bound counts as an evaluation.
class TreeSearch {
 public:
  explicit TreeSearch(RunContext& context, const TreeSettings& settings = {});

  /// Searches for about this much work, and returns how much it did.
  double run(double work);

  const Tree& tree() const { return tree_; }
  /// A rough estimate of the work that the tree still needs. It is infinite until a branch ends.
  double work_left() const;

 private:
  double advance();

  RunContext& context_;
  Tree tree_;
  StopCheck should_stop_;
  /// The work on the tree's nodes, without the root.
  double tree_work_ = 0;
};

}  // namespace uflab

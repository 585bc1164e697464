#pragma once

#include <cstdint>
#include <optional>

#include "solver/tree/tree.hpp"
#include "uflab/algorithm.hpp"

namespace uflab {

/// The whole tree as part of a run, which must have a solution already. It always searches below
/// the run's best, and submits solutions and bounds, so the run ends when the tree is exhausted.
/// It starts no iterations, and each step on a bound counts as an evaluation.
class TreeSearch {
 public:
  /// With `local_search`, it now and then rounds a relaxation at random and descends from there.
  explicit TreeSearch(RunContext& context, const TreeSettings& settings = {},
                      bool local_search = false);

  /// Searches for about this much work, and returns how much it did.
  double run(double work);

  /// A rough estimate of the work that a proof still needs. Infinite until a branch is finished.
  double work_left() const;

  /// True once the root's prices are ready, and `run` works on nodes.
  bool is_rooted() const { return tree_.is_rooted(); }

  /// On the solutions that are left.
  Cost bound() const { return tree_.bound(); }

 private:
  double advance();
  double sample();

  RunContext& context_;
  Tree tree_;
  Tree::Pause should_stop_;
  std::optional<Neighbourhood> solution_;
  std::int64_t relaxations_ = 0;
  std::int64_t next_root_sample_ = 25;
  double node_work_ = 0;
};

}  // namespace uflab

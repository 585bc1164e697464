#pragma once

#include <cstdint>
#include <optional>

#include "solver/tree/tree.hpp"
#include "uflab/algorithm.hpp"

namespace uflab {

/// Drives a tree as part of a run, which must have a solution already. It submits solutions and
/// bounds, so the run ends when the proof does. Each step on a bound counts as an evaluation.
class TreeSearch {
 public:
  /// Searches one tree, whose cutoff is the incumbent. With `local_search`, it now and then rounds
  /// a primal estimate at random and descends from there.
  explicit TreeSearch(RunContext& context, const TreeSettings& settings = {},
                      bool local_search = false);

  /// Searches by iterative deepening, since one depth-first tree hardly raises the bound until it
  /// ends. Each pass is a whole tree with a higher cutoff, and proves that cutoff a lower bound if
  /// it finds nothing. The root comes from `program`, which should be nearly solved.
  TreeSearch(RunContext& context, const LinearProgram& program);

  /// Searches for about this much work, and returns how much it did.
  double run(double work);

  bool is_deepening() const { return program_ != nullptr; }
  const Tree& tree() const { return tree_; }
  /// A rough estimate of the work that the tree still needs. It is infinite until a branch ends.
  double work_left() const;

 private:
  double advance();
  double sample(const Relaxation* relaxation);
  void adopt_program();
  void finish_pass();
  void start_pass();

  RunContext& context_;
  Tree tree_;
  StopCheck should_stop_;
  /// The tree looks only for solutions that cost less than this.
  Cost cutoff_ = infinite_cost;
  /// The work on the nodes of the current tree.
  double tree_work_ = 0;

  // These are for the local search.
  std::optional<Neighbourhood> solution_;
  std::int64_t relaxations_ = 0;
  std::int64_t next_root_sample_ = 25;

  // These are for iterative deepening.
  const LinearProgram* program_ = nullptr;
  double adopted_value_ = 0;
  Cost proven_bound_ = 0;
  double cutoff_increment_ = 0;
  double previous_tree_work_ = 0;
};

}  // namespace uflab

#pragma once

// A proof's unit of work, and its result.

#include <tuple>
#include <vector>

#include "results/records/proof.hpp"
#include "solver/tree/tree.hpp"

namespace uflab {

/// Work on a proof for one thread: subtrees to explore, or else a search for a better incumbent.
struct ProofTask {
  /// They are explored in this order until the time is up. With none, `hybrid` searches instead.
  std::vector<SubtreeRow> subtrees;
  Cost incumbent = infinite_cost;
  double seconds = 0;
  std::int64_t search_seed = 0;
  TreeSettings tree = {};
  /// The answer has the same number.
  int number = 0;

  auto fields() { return std::tie(subtrees, incumbent, seconds, search_seed, tree, number); }
};

struct ProofAnswer {
  int task = 0;
  /// What is left of the task's subtrees.
  std::vector<SubtreeRow> open;
  /// The best solution found, which is empty unless it beats the incumbent.
  std::vector<std::int32_t> best_sites;
  /// The bound that a search has proven for the whole instance.
  Cost lower_bound = 0;
  std::int64_t nodes = 0;
  double cpu_seconds = 0;

  auto fields() { return std::tie(task, open, best_sites, lower_bound, nodes, cpu_seconds); }
};

}  // namespace uflab

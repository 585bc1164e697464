#pragma once

// A proof's unit of work, which travels in a slice, and what comes of it.

#include <tuple>
#include <vector>

#include "results/records/proof.hpp"
#include "uflab/instance.hpp"

namespace uflab {

struct ProofTask {
  /// To explore in this order, until the time is up. With none, it is a search by `hybrid`.
  std::vector<SubtreeRow> subtrees;
  Cost incumbent = infinite_cost;
  double seconds = 0;
  /// Of a search.
  std::int64_t seed = 0;

  auto fields() { return std::tie(subtrees, incumbent, seconds, seed); }
};

struct ProofAnswer {
  /// What is left of the task's subtrees.
  std::vector<SubtreeRow> open;
  /// Empty unless they beat the incumbent.
  std::vector<std::int32_t> best_sites;
  /// What a search has shown of the whole instance.
  Cost lower_bound = 0;
  std::int64_t nodes = 0;
  double cpu_seconds = 0;

  auto fields() { return std::tie(open, best_sites, lower_bound, nodes, cpu_seconds); }
};

}  // namespace uflab

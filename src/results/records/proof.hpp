#pragma once

// The saved state of an unfinished proof. store/proofs.hpp says how a finished one is stored.

#include <cstdint>
#include <string>
#include <tuple>
#include <vector>

#include "results/records/columns.hpp"

namespace uflab {

/// An open node of the branch-and-bound tree: the solutions that agree with its decisions.
struct SubtreeRow {
  /// A lower bound on the subtree's solutions, in the solver's integer costs.
  std::int64_t bound = 0;
  /// An estimate of its part of the whole tree's work.
  double share = 1;
  /// `site` for a site that is open, and `~site` for one that is closed.
  std::vector<std::int32_t> decisions = {};

  auto fields() { return std::tie(bound, share, decisions); }
  UFLAB_COLUMNS(bound, share)
};

/// The incumbent and the subtrees that are left: any better solution lies in one of them. This
/// holds without reference to earlier states, so a later state simply replaces an earlier one.
struct ProofRow {
  /// Identifies the instance.
  std::string fingerprint;
  /// The incumbent's cost and the lower bound are in the input's units.
  double cost = 0;
  double lower_bound = 0;
  /// The incumbent's cost in the solver's integer costs, as the subtrees' bounds are.
  std::int64_t grid_cost = 0;
  std::int64_t nodes = 0;
  /// The times are sums over all launches.
  double seconds = 0;
  double cpu_seconds = 0;
  /// The part of `cpu_seconds` that went on looking for better solutions beside the tree.
  double search_seconds = 0;
  /// When the incumbent, `open_sites`, was found.
  std::int64_t best_node = 0;
  double best_seconds = 0;
  double best_cpu_seconds = 0;
  std::vector<std::int32_t> open_sites = {};
  std::vector<SubtreeRow> subtrees = {};

  UFLAB_COLUMNS(fingerprint, cost, lower_bound, grid_cost, nodes, seconds, cpu_seconds,
                search_seconds, best_node, best_seconds, best_cpu_seconds)
};

}  // namespace uflab

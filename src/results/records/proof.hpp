#pragma once

// A proof that is under way. A finished one is a run.

#include <cstdint>
#include <string>
#include <tuple>
#include <vector>

namespace uflab {

/// The name of the algorithm whose runs are `uflab prove`'s. No configuration can ask for it.
inline const std::string prover_name = "uflab prove";

/// The solutions that agree with some decisions.
struct SubtreeRow {
  /// None of them costs less, on the grid of integer costs.
  std::int64_t bound = 0;
  /// An estimate of its part of the whole tree's work.
  double share = 1;
  /// `site` for a site that is open, and `~site` for one that is closed.
  std::vector<std::int32_t> decisions = {};

  auto fields() { return std::tie(bound, share, decisions); }
};

/// Says that nothing outside the subtrees beats the open sites. That is true by itself, whatever
/// else was saved or lost, so a later state simply takes the place of an earlier one.
struct ProofRow {
  /// Of the instance.
  std::string fingerprint;
  /// These two are in the input's units.
  double cost = 0;
  double lower_bound = 0;
  /// The cost on the grid of the subtrees' bounds.
  std::int64_t grid_cost = 0;
  std::int64_t nodes = 0;
  /// Over all launches.
  double seconds = 0;
  double cpu_seconds = 0;
  /// The part of `cpu_seconds` that went on looking for better solutions beside the tree.
  double search_seconds = 0;
  /// When the open sites were found.
  std::int64_t best_node = 0;
  double best_seconds = 0;
  double best_cpu_seconds = 0;
  std::vector<std::int32_t> open_sites = {};
  std::vector<SubtreeRow> subtrees = {};
};

}  // namespace uflab

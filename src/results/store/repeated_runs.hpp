#pragma once

// What becomes of a run that several of the merged results have.

#include <map>
#include <string>
#include <tuple>
#include <vector>

#include "results/records/results.hpp"

namespace uflab {

/// Says which run a RunRow or a FailureRow is. Merged runs are sorted by it.
inline constexpr auto run_key = [](const auto& row) {
  return std::tuple(row.instance, row.algorithm, row.seed, row.replication);
};

struct Repeats {
  /// By label, the number of later tries under a `seconds` budget or with other code.
  std::map<std::string, std::int64_t> tries;
  /// Pairs of a kept run and a dropped one that should have been equal, and aren't.
  std::vector<std::pair<RunRow, RunRow>> contradictions;
};

/// Sorts the runs, and keeps the earliest job's result for each. Choosing by cost would bias the
/// results. But a run that went on beyond another's target replaces that one.
Repeats drop_repeated_runs(Results& results);

}  // namespace uflab

#pragma once

#include <cstdint>
#include <vector>

#include "harness/plan/plan.hpp"

namespace uflab {

/// Consecutive replications of one algorithm on one instance, by their rows in the plan.
struct Slice {
  std::int32_t instance = 0;
  std::int32_t algorithm = 0;
  std::int32_t first_replication = 0;
  std::int32_t count = 0;
  /// This is an estimate.
  double seconds_per_run = 0;

  /// Moves the first `runs` into a slice of their own.
  Slice split_off(std::int32_t runs) {
    Slice first = *this;
    first.count = runs;
    first_replication += runs;
    count -= runs;
    return first;
  }
};

/// Number `index`, from 0, of `count` shards.
struct Shard {
  int index = 0;
  int count = 1;
};

/// Returns the shard's runs. Those of one instance stay together, so that a rank prepares it once,
/// and long ones come first. Shards take about the same time, and depend on the plan alone. A run
/// stays in its shard when the number of replications is raised.
std::vector<Slice> slice_plan(const Plan& plan, const std::vector<PlannedVariant>& variants,
                              Shard shard);

/// Moves the first replication of every pair to the front, so that a mistake shows early. On an
/// instance that is too large to prepare twice, they go before its other runs instead.
void put_first_replications_first(std::vector<Slice>& slices, const Plan& plan);

std::int64_t count_runs(const std::vector<Slice>& slices);

}  // namespace uflab

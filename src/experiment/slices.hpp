#pragma once

#include <cstdint>
#include <vector>

#include "experiment/plan.hpp"

namespace uflab {

/// Consecutive replications of one algorithm on one instance, by their rows in the plan.
struct Slice {
  std::int32_t instance = 0;
  std::int32_t algorithm = 0;
  std::int32_t first_replication = 0;
  std::int32_t count = 0;
  /// An estimate.
  double seconds_per_run = 0;
};

/// Number `index`, from 0, of `count` shards.
struct Shard {
  int index = 0;
  int count = 1;
};

/// The shard's runs, longest first. Shards cost about the same, and depend on the plan alone.
std::vector<Slice> slice_plan(const Plan& plan, const std::vector<Variant>& variants, Shard shard);

/// Leaves out the runs that `stored` has, matched by name, label and seed.
std::vector<Slice> without_stored(const std::vector<Slice>& slices, const Plan& plan,
                                  const Results& stored);

std::int64_t count_runs(const std::vector<Slice>& slices);

}  // namespace uflab

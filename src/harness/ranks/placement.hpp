#pragma once

#include <optional>
#include <string>
#include <vector>

#include "harness/ranks/world.hpp"
#include "solver/run/run.hpp"

namespace uflab {

struct Placement {
  /// The number of this rank's threads.
  int threads = 1;
  /// The sum over all ranks.
  int total_threads = 1;
  std::vector<std::string> hosts;
};

/// Takes the thread count from `requested`, OMP_NUM_THREADS, SLURM_CPUS_PER_TASK, or the rank's
/// share of the cores that it may use. Rank 0 warns of a wasteful launch. Every rank must call it.
Placement place_ranks(World& world, std::optional<int> requested);

}  // namespace uflab

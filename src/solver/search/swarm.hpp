#pragma once

#include <functional>
#include <vector>

#include "support/memory.hpp"
#include "uflab/algorithm.hpp"

namespace uflab {

struct SwarmSettings {
  int particles;
  double c1;
  double c2;
  double min_inertia;
  double max_inertia;
  double velocity_limit;
  double position_limit;
  bool factors_per_dimension;
  bool inertia_per_dimension;
  bool inertia_per_iteration;
  bool moves;
};

/// The best position that the swarm, or a local search, has found.
struct GlobalBest {
  AlignedVector<double> position;
  std::vector<int> open_sites;
  Cost cost = infinite_cost;
};

/// The position one unit up or down that decodes the other way. Where the step asked for doesn't
/// flip the site, as from 0.5 to -0.5, it takes the opposite one.
double flipped_position(double position, bool up);

/// Disturbs the global best and descends from there. The result replaces it unless it costs more.
using SwarmLocalSearch = std::function<void(GlobalBest&)>;

/// The local search of the paper's Figure 2. Its descent with swaps is not the paper's.
SwarmLocalSearch flip_search(const Parameters& parameters, RunContext& context);

/// Runs Sevkli and Guner's swarm, the paper's Figure 1. `local_search` may be empty.
void run_swarm(const SwarmSettings& settings, RunContext& context,
               const SwarmLocalSearch& local_search);

}  // namespace uflab

#pragma once

#include <cstdint>
#include <vector>

#include "solver/evaluate/cached_evaluator.hpp"
#include "solver/evaluate/cost_index.hpp"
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
};

/// The best position that the swarm, or a local search, has found.
struct GlobalBest {
  AlignedVector<double> position;
  std::vector<int> open_sites;
  Cost cost = infinite_cost;
};

/// The particles of Sevkli and Guner's swarm. Threads share out the particles; all that depends on
/// their order happens on the calling thread.
class Swarm {
 public:
  Swarm(const SwarmSettings& settings, RunContext& context);

  /// Gives every particle a random position and velocity, and evaluates it.
  void scatter();

  /// Moves and evaluates every particle, and updates its personal best.
  void move();

  /// Counts the last step's evaluations, in particle order, and takes over any better position.
  void update_global_best();

  GlobalBest& global_best() { return best_; }

 private:
  struct alignas(cache_line_bytes) Workspace {
    CachedEvaluator evaluator;
    AlignedVector<double> factors;
  };

  template <typename Step>
  void for_each_batch(Step step);
  void place_at_random(int particle);
  void draw_factors();
  void draw_dimension_factors(int particle, AlignedVector<double>& factors) const;
  std::uint32_t move_batch(int first, int end, Workspace& workspace);
  void evaluate(int particle, CachedEvaluator& evaluator);
  double draw_inertia(Random& random) const;

  double* position(int particle) { return vectors_.data() + 3 * dimensions_ * particle; }
  double* velocity(int particle) { return position(particle) + dimensions_; }
  double* best_position(int particle) { return position(particle) + 2 * dimensions_; }
  std::span<std::uint64_t> sites(int particle) {
    return {bits_.data() + words_ * particle, words_};
  }
  std::span<std::uint64_t> best_sites(int particle) {
    return sites(settings_.particles + particle);
  }

  SwarmSettings settings_;
  RunContext& context_;
  /// Never drawn from: it only gives the side streams.
  const Random streams_;
  int sites_;
  std::size_t dimensions_;
  std::size_t words_;
  std::uint64_t step_ = 0;
  AlignedVector<double> vectors_;
  AlignedVector<std::uint64_t> bits_;
  AlignedVector<Cost> best_costs_;
  /// w, c1 r1 and c2 r2 of each particle.
  std::vector<double> factors_;
  std::vector<Workspace> workspaces_;
  GlobalBest best_;
};

}  // namespace uflab

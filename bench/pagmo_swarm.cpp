#include "pagmo_swarm.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include <pagmo/algorithms/pso_gen.hpp>
#include <pagmo/population.hpp>
#include <pagmo/problem.hpp>

namespace uflab {
namespace {

// What a careful user would write: a running minimum over the open sites' rows, which vectorises.
struct Fitness {
  const Instance* instance = nullptr;

  pagmo::vector_double fitness(const pagmo::vector_double& position) const {
    std::vector<Cost> paid(instance->customers(), Cost{1} << 50);
    Cost fixed = 0;
    for (int site = 0; site < instance->sites(); ++site) {
      if (static_cast<int>(std::abs(position[site])) % 2 == 0) continue;
      fixed += instance->fixed_cost(site);
      const std::span<const Cost> costs = instance->service_costs(site);
      for (std::size_t k = 0; k < costs.size(); ++k) paid[k] = std::min(paid[k], costs[k]);
    }
    return {static_cast<double>(std::accumulate(paid.begin(), paid.end(), fixed))};
  }

  std::pair<pagmo::vector_double, pagmo::vector_double> get_bounds() const {
    return {pagmo::vector_double(instance->sites(), -10),
            pagmo::vector_double(instance->sites(), 10)};
  }
};

}  // namespace

double run_pagmo_swarm(const Instance& instance, unsigned iterations) {
  constexpr unsigned seed = 1;
  constexpr unsigned inertia_variant = 1;
  constexpr unsigned global_best_topology = 1;
  const pagmo::population swarm(pagmo::problem(Fitness{&instance}), instance.sites(), seed);
  const pagmo::pso_gen search(iterations, 0.75, 2, 2, 0.2, inertia_variant, global_best_topology, 4,
                              false, seed);
  return search.evolve(swarm).champion_f()[0];
}

}  // namespace uflab

#pragma once

#include "uflab/instance.hpp"

namespace uflab {

/// pagmo's pso_gen with the paper's swarm size, bounds and factors. Returns the best cost.
double run_pagmo_swarm(const Instance& instance, unsigned iterations);

}  // namespace uflab

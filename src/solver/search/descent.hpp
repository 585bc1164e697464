#pragma once

#include <cstdint>

#include "solver/evaluate/cost_index.hpp"
#include "solver/evaluate/neighbourhood.hpp"
#include "uflab/algorithm.hpp"

namespace uflab {

/// A good first solution, quickly: a random site, or a few on a large instance, and then the best
/// flips while they improve.
Neighbourhood first_solution(RunContext& context);

/// Makes improving flips, and swaps if asked, until there are none, and submits each step.
/// Returns the work done.
double descend(Neighbourhood& solution, RunContext& context, bool with_swaps);

/// Work is an estimate of time, in about nanoseconds, from an instance's shape alone. Dividing a
/// budget by it, and not by a clock, keeps a run repeatable.
double flip_work(const CostIndex& index, int open_sites);

}  // namespace uflab

#pragma once

// The heuristics that `hybrid` and `exact` are made of. solver/work_model.hpp defines work.

#include <functional>
#include <span>
#include <vector>

#include "solver/evaluate/neighbourhood.hpp"
#include "solver/work_model.hpp"
#include "uflab/algorithm.hpp"

namespace uflab {

/// A search that takes turns with others. A call does about `work`, and returns how much it did.
using Search = std::function<double(double work)>;

/// Finds a good first solution quickly. It opens a random site, or a few on a large instance, and
/// then makes the best flips while they improve.
Neighbourhood first_solution(RunContext& context);

/// A search for costs with little structure. It always makes the cheapest flip that isn't tabu,
/// even uphill, and replaces half of its open sites when it has stopped improving.
Search tabu_walk(RunContext& context, const Neighbourhood& start);

/// A search for instances that are set cover in disguise.
Search cover_search(RunContext& context);

/// Whether few sites can serve each customer cheaply, and the choice among them matters little
/// beside the incumbent's fixed costs.
bool cover_search_suits(const RunContext& context);

}  // namespace uflab

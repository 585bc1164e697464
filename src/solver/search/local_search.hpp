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

/// Makes improving flips, and swaps if asked, until there are none, and submits each step.
/// Returns the work done.
double descend(Neighbourhood& solution, RunContext& context, bool with_swaps);

/// Opens each site with a probability that mixes its primal estimate with the incumbent, and
/// descends from there. Returns the work done.
double round_and_descend(std::span<const double> primal, Neighbourhood& solution,
                         RunContext& context, bool with_swaps);

/// The sites where two solutions differ fall into groups that share no customer. This takes each
/// group from the solution that has it cheaper, so the sorted result costs no more than either.
std::vector<int> recombine(const CostIndex& index, const Neighbourhood& base,
                           const Neighbourhood& other);

/// A search for costs with little structure. It always makes the cheapest flip that isn't tabu,
/// even uphill, and replaces half of its open sites when it has stopped improving.
Search tabu_walk(RunContext& context, const Neighbourhood& start);

/// A search for instances that are set cover in disguise.
Search cover_search(RunContext& context);

/// Whether few sites can serve each customer cheaply, and the choice among them matters little
/// beside the incumbent's fixed costs.
bool cover_search_suits(const RunContext& context);

}  // namespace uflab

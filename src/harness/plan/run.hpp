#pragma once

#include "harness/plan/variant.hpp"
#include "solver/run/run.hpp"

namespace uflab {

/// Calls `solve` for an algorithm in C++, and starts a user's function or program otherwise. With
/// `debugging`, such code gets the terminal, and isn't killed for standing at a breakpoint.
RunOutcome execute_run(const IndexedProblem& loaded, const PlannedVariant& variant,
                       const RunRequest& request, bool debugging = false);

/// Adds a run to the records. `row` says which run it was, and the outcome gives the rest.
void add_run(Records& records, RunRow row, const RunOutcome& outcome);

}  // namespace uflab

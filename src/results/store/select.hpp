#pragma once

#include <vector>

#include "results/records/results.hpp"
#include "results/store/plans.hpp"

namespace uflab {

/// Returns 0, 1, 2 and so on, for each row of a table.
std::vector<int> all_rows(std::size_t rows);

/// Keeps these rows of the instances and of the algorithms, in this order, and drops all that
/// belongs to the others. The runs are no longer sorted; `settled` sorts them.
void keep_rows(Results& results, const std::vector<int>& instances,
               const std::vector<int>& algorithms);

/// Drops the jobs that made none of the runs and failures, unless that is all of them. There must
/// be no plan.
void drop_idle_jobs(Results& results);

/// Returns the results as if they had been read from a file: sorted, and with the references and
/// the stale runs that follow from what they hold now.
Results settled(Results results, PlanScope scope = PlanScope::whole);

}  // namespace uflab

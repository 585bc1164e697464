#include "results/store/plans.hpp"

#include <algorithm>
#include <set>

#include "results/store/matching.hpp"

namespace uflab {
namespace {

// Every job's plan counts until a later job supersedes it. Shards all have the same plan, so a row
// also goes if a later job with the same configuration file asks for as much of the same `subject`.
template <typename Row, typename Subject>
void keep_current(std::vector<Row>& rows, const std::vector<JobRow>& jobs, Subject subject) {
  std::erase_if(rows, [&](const Row& row) { return jobs[row.job].superseded != 0; });
  const auto series = [&](const Row& row) {
    return std::tuple_cat(subject(row), std::tie(row.seed, jobs[row.job].configuration_file));
  };
  std::ranges::sort(rows, [&](const Row& left, const Row& right) {
    if (const auto order = series(left) <=> series(right); std::is_neq(order))
      return std::is_lt(order);
    return std::tie(jobs[left.job].id, left.replications) >
           std::tie(jobs[right.job].id, right.replications);
  });
  std::size_t kept = 0;
  for (Row& row : rows) {
    if (kept == 0 || series(rows[kept - 1]) != series(row) ||
        rows[kept - 1].replications < row.replications)
      std::swap(rows[kept++], row);
  }
  rows.resize(kept);
}

void plan_every_pair(Results& results, const GridRow& grid) {
  for (const int instance : grid.instances) {
    for (const int algorithm : grid.algorithms)
      results.plan.push_back({instance, algorithm, grid.seed, grid.replications, grid.job});
  }
}

void plan_pairs_with_runs(Results& results, const GridRow& grid) {
  const std::set<int> instances(grid.instances.begin(), grid.instances.end());
  const std::set<int> algorithms(grid.algorithms.begin(), grid.algorithms.end());
  std::pair last(no_row, no_row);
  const auto plan = [&](const auto& run) {
    const std::pair pair(run.instance, run.algorithm);
    if (std::exchange(last, pair) != pair && instances.contains(run.instance) &&
        algorithms.contains(run.algorithm))
      results.plan.push_back({run.instance, run.algorithm, grid.seed, grid.replications, grid.job});
  };
  std::ranges::for_each(results.records.runs, plan);
  std::ranges::for_each(results.failures, plan);
}

// A shard may not have read an instance that another input has under another name.
void drop_unread_namesakes(Results& results) {
  std::set<std::string> places_read;
  for (const InstanceRow& instance : results.instances) {
    if (!instance.fingerprint.empty()) places_read.insert(place_of(instance));
  }
  std::erase_if(results.plan, [&](const PlanRow& planned) {
    const InstanceRow& instance = results.instances[planned.instance];
    return instance.fingerprint.empty() && places_read.contains(place_of(instance));
  });
}

}  // namespace

void settle_plan(Results& merged, PlanScope scope) {
  keep_current(merged.grids, merged.jobs,
               [](const GridRow& grid) { return std::tie(grid.instances, grid.algorithms); });
  for (const GridRow& grid : merged.grids)
    (scope == PlanScope::whole ? plan_every_pair : plan_pairs_with_runs)(merged, grid);
  if (scope == PlanScope::whole) merged.grids.clear();
  drop_unread_namesakes(merged);
  keep_current(merged.plan, merged.jobs,
               [](const PlanRow& row) { return std::tie(row.instance, row.algorithm); });
}

}  // namespace uflab

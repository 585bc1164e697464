#include "experiment/slices.hpp"

#include <algorithm>
#include <functional>
#include <map>
#include <queue>
#include <tuple>

namespace uflab {
namespace {

// Deals the runs, longest first, each to the shard with the least work so far.
std::vector<Slice> take_shard(const std::vector<Slice>& cells, Shard shard) {
  using Load = std::pair<double, int>;
  std::priority_queue<Load, std::vector<Load>, std::greater<>> loads;
  for (int index = 0; index < shard.count; ++index) loads.emplace(0, index);
  std::vector<Slice> own;
  for (const Slice& cell : cells) {
    Slice slice = cell;
    slice.count = 0;
    for (int run = 0; run < cell.count; ++run) {
      const auto [load, index] = loads.top();
      loads.pop();
      loads.emplace(load + cell.seconds_per_run, index);
      // Shards take their replications in blocks, in the order of their numbers.
      if (index < shard.index) ++slice.first_replication;
      if (index == shard.index) ++slice.count;
    }
    if (slice.count > 0) own.push_back(slice);
  }
  return own;
}

// For each stored row, the plan's row of that name, or -1.
template <typename Row>
std::vector<int> match_rows(const std::vector<Row>& stored, const std::vector<Row>& planned,
                            std::string Row::*key) {
  std::map<std::string, int> numbers;
  for (int number = 0; number < std::ssize(planned); ++number)
    numbers[planned[number].*key] = number;
  std::vector<int> matches;
  for (const Row& row : stored) {
    const auto found = numbers.find(row.*key);
    matches.push_back(found == numbers.end() ? -1 : found->second);
  }
  return matches;
}

}  // namespace

std::vector<Slice> slice_plan(const Plan& plan, const std::vector<Variant>& variants, Shard shard) {
  std::vector<Slice> cells;
  for (int instance = 0; instance < std::ssize(plan.instances); ++instance) {
    for (int algorithm = 0; algorithm < std::ssize(variants); ++algorithm) {
      cells.push_back({instance, algorithm, 0, plan.replications,
                       estimate_seconds(variants[algorithm], plan.instances[instance])});
    }
  }
  // Stable, so that equally long runs on one instance stay together and it is read once.
  std::ranges::stable_sort(cells, std::greater(), &Slice::seconds_per_run);
  return shard.count == 1 ? cells : take_shard(cells, shard);
}

std::vector<Slice> without_stored(const std::vector<Slice>& slices, const Plan& plan,
                                  const Results& stored) {
  const std::vector<int> instances =
      match_rows(stored.instances, plan.instances, &InstanceRow::name);
  const std::vector<int> algorithms =
      match_rows(stored.algorithms, plan.algorithms, &AlgorithmRow::label);
  const auto first_run = [&](std::int64_t instance, int algorithm) {
    return (instance * std::ssize(plan.algorithms) + algorithm) * plan.replications;
  };
  std::vector<bool> done(plan.runs());
  for (const RunRow& run : stored.records.runs) {
    if (run.seed == plan.seed && run.replication < plan.replications &&
        instances[run.instance] >= 0 && algorithms[run.algorithm] >= 0) {
      done[first_run(instances[run.instance], algorithms[run.algorithm]) + run.replication] = true;
    }
  }

  std::vector<Slice> left;
  for (const Slice& slice : slices) {
    bool extending = false;
    for (int k = slice.first_replication; k < slice.first_replication + slice.count; ++k) {
      const bool wanted = !done[first_run(slice.instance, slice.algorithm) + k];
      if (wanted && !extending)
        left.push_back({slice.instance, slice.algorithm, k, 0, slice.seconds_per_run});
      if (wanted) ++left.back().count;
      extending = wanted;
    }
  }
  return left;
}

std::int64_t count_runs(const std::vector<Slice>& slices) {
  std::int64_t runs = 0;
  for (const Slice& slice : slices) runs += slice.count;
  return runs;
}

}  // namespace uflab

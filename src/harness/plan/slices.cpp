#include "harness/plan/slices.hpp"

#include <algorithm>
#include <cmath>
#include <queue>
#include <span>

namespace uflab {
namespace {

// Reading an instance with fewer costs takes a few hundredths of a second at most.
constexpr std::int64_t large_instance_costs = 200'000;

double seconds_per_replication(std::span<const Slice> cells) {
  double seconds = 0;
  for (const Slice& cell : cells) seconds += cell.seconds_per_run;
  return seconds;
}

// Deals runs to the shards that cover the stretch from `start` to `end`, where shard k covers k to
// k + 1, each in proportion to its part of the stretch.
void deal(std::span<const Slice> cells, double start, double end, Shard shard,
          std::vector<Slice>& own) {
  const auto weight = [&](int index) {
    return std::max(1e-9, std::min<double>(end, index + 1) - std::max<double>(start, index));
  };
  const int first = std::min(static_cast<int>(start), shard.count - 1);
  const int last = std::clamp(static_cast<int>(std::ceil(end)) - 1, first, shard.count - 1);
  if (cells.empty() || shard.index < first || shard.index > last) return;
  using Load = std::pair<double, int>;
  std::priority_queue<Load, std::vector<Load>, std::greater<>> loads;
  // Each shard starts with the load of half a run, so that one with a tiny part doesn't get the
  // first.
  for (int index = first; index <= last; ++index)
    loads.emplace(0.5 * cells[0].seconds_per_run / weight(index), index);

  // Dealing one replication at a time means that adding more doesn't move the earlier ones. Late
  // replications are dealt in blocks, which keeps the slices few.
  for (std::int64_t replication = 0; replication < cells[0].count;) {
    const std::int64_t block = 1 + replication / (std::int64_t{64} * (last - first + 1));
    for (Slice slice : cells) {
      const auto [load, index] = loads.top();
      loads.pop();
      loads.emplace(load + static_cast<double>(block) * slice.seconds_per_run / weight(index),
                    index);
      slice.first_replication = static_cast<std::int32_t>(replication);
      slice.count = static_cast<std::int32_t>(std::min(block, slice.count - replication));
      if (index == shard.index) own.push_back(slice);
    }
    replication += block;
  }
}

// Small instances are spread over all shards, which evens out wrong estimates. Each large one goes
// to as few as it can, so that a shard has few to read.
std::vector<Slice> take_shard(const Plan& plan, const std::vector<Slice>& cells, Shard shard) {
  std::vector<Slice> small;
  std::vector<Slice> large;
  for (const Slice& cell : cells) {
    const InstanceRow& instance = plan.instances[cell.instance];
    (std::int64_t{instance.sites} * instance.customers < large_instance_costs ? small : large)
        .push_back(cell);
  }
  std::vector<Slice> own;
  std::ranges::stable_sort(small, std::greater(), &Slice::seconds_per_run);
  deal(small, 0, shard.count, shard, own);

  const double total = seconds_per_replication(large);
  double start = 0;
  for (std::size_t at = 0; at < large.size(); at += plan.algorithms.size()) {
    const auto of_instance = std::span(large).subspan(at, plan.algorithms.size());
    const double end = start + shard.count * seconds_per_replication(of_instance) / total;
    deal(of_instance, start, end, shard, own);
    start = end;
  }
  return own;
}

void put_in_order(std::vector<Slice>& slices, std::size_t instances) {
  std::vector<double> longest(instances);
  for (const Slice& slice : slices)
    longest[slice.instance] = std::max(longest[slice.instance], slice.seconds_per_run);
  std::ranges::sort(slices, {}, [&](const Slice& slice) {
    return std::tuple(-longest[slice.instance], slice.instance, -slice.seconds_per_run,
                      slice.algorithm, slice.first_replication);
  });
}

}  // namespace

std::vector<Slice> slice_plan(const Plan& plan, const std::vector<PlannedVariant>& variants,
                              Shard shard) {
  std::vector<Slice> slices;
  for (int instance = 0; instance < std::ssize(plan.instances); ++instance) {
    for (int algorithm = 0; algorithm < std::ssize(variants); ++algorithm) {
      slices.push_back({instance, algorithm, 0, plan.replications,
                        estimate_seconds(variants[algorithm], plan.instances[instance])});
    }
  }
  put_in_order(slices, plan.instances.size());
  if (shard.count == 1) return slices;
  slices = take_shard(plan, slices, shard);
  put_in_order(slices, plan.instances.size());
  return slices;
}

std::int64_t count_runs(const std::vector<Slice>& slices) {
  std::int64_t runs = 0;
  for (const Slice& slice : slices) runs += slice.count;
  return runs;
}

}  // namespace uflab

#include "harness/plan/slices.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <queue>
#include <span>

namespace uflab {
namespace {

// Reading an instance with fewer costs takes a few hundredths of a second at most.
constexpr std::int64_t large_instance_costs = 200'000;

/// The pairs of an instance and an algorithm, each as one number. A shard goes through all of them
/// to find its own, so they must take little memory.
class Pairs {
 public:
  using List = std::span<const std::int32_t>;

  Pairs(const Plan& plan, const std::vector<PlannedVariant>& variants)
      : algorithms_(static_cast<int>(variants.size())), replications_(plan.replications) {
    for (const InstanceRow& instance : plan.instances) {
      const auto [entry, is_new] = by_size_.try_emplace({instance.sites, instance.customers});
      Estimates& estimates = entry->second;
      of_instance_.push_back(&estimates);
      if (!is_new) continue;
      for (const PlannedVariant& variant : variants) {
        estimates.seconds.push_back(estimate_seconds(variant, instance));
        estimates.longest = std::max(estimates.longest, estimates.seconds.back());
      }
    }
  }

  int count() const { return algorithms_ * static_cast<int>(of_instance_.size()); }

  /// All of the pair's runs.
  Slice slice(int pair) const {
    const int instance = pair / algorithms_;
    const int algorithm = pair % algorithms_;
    return {instance, algorithm, 0, replications_, of_instance_[instance]->seconds[algorithm]};
  }

  /// The longest estimate of any run on the slice's instance.
  double longest(const Slice& slice) const { return of_instance_[slice.instance]->longest; }

  double seconds_per_replication(List pairs) const {
    double seconds = 0;
    for (const int pair : pairs) seconds += slice(pair).seconds_per_run;
    return seconds;
  }

 private:
  struct Estimates {
    std::vector<double> seconds;
    double longest = 0;
  };

  int algorithms_;
  std::int32_t replications_;
  std::map<std::pair<int, int>, Estimates> by_size_;
  std::vector<const Estimates*> of_instance_;
};

// Deals runs to the shards that cover the stretch from `start` to `end`, where shard k covers k to
// k + 1, each in proportion to its part of the stretch.
void deal(const Pairs& pairs, Pairs::List cells, double start, double end, Shard shard,
          std::vector<Slice>& own) {
  const auto weight = [&](int index) {
    return std::max(1e-9, std::min<double>(end, index + 1) - std::max<double>(start, index));
  };
  const int first = std::min(static_cast<int>(start), shard.count - 1);
  const int last = std::clamp(static_cast<int>(std::ceil(end)) - 1, first, shard.count - 1);
  if (cells.empty() || shard.index < first || shard.index > last) return;
  const Slice longest = pairs.slice(cells[0]);
  using Load = std::pair<double, int>;
  std::priority_queue<Load, std::vector<Load>, std::greater<>> loads;
  // Each shard starts with the load of half a run, so that one with a tiny part doesn't get the
  // first.
  for (int index = first; index <= last; ++index)
    loads.emplace(0.5 * longest.seconds_per_run / weight(index), index);

  // Dealing one replication at a time means that adding more doesn't move the earlier ones. Late
  // replications are dealt in blocks, which keeps the slices few.
  for (std::int64_t replication = 0; replication < longest.count;) {
    const std::int64_t block = 1 + replication / (std::int64_t{64} * (last - first + 1));
    for (const int cell : cells) {
      Slice slice = pairs.slice(cell);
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
std::vector<Slice> take_shard(const Plan& plan, const Pairs& pairs, Shard shard) {
  std::vector<std::int32_t> cells(pairs.count());
  std::iota(cells.begin(), cells.end(), 0);
  const auto boundary = std::partition(cells.begin(), cells.end(), [&](int pair) {
    const InstanceRow& instance = plan.instances[pairs.slice(pair).instance];
    return std::int64_t{instance.sites} * instance.customers < large_instance_costs;
  });
  const std::span small(cells.begin(), boundary);
  const std::span large(boundary, cells.end());
  std::ranges::sort(small, {}, [&](int pair) {
    const Slice slice = pairs.slice(pair);
    return std::tuple(-slice.seconds_per_run, -pairs.longest(slice), pair);
  });
  std::ranges::sort(large, {}, [&](int pair) {
    const Slice slice = pairs.slice(pair);
    return std::tuple(-pairs.longest(slice), slice.instance, -slice.seconds_per_run, pair);
  });
  std::vector<Slice> own;
  deal(pairs, small, 0, shard.count, shard, own);

  const double total = pairs.seconds_per_replication(large);
  double start = 0;
  for (std::size_t at = 0; at < large.size(); at += plan.algorithms.size()) {
    const auto of_instance = large.subspan(at, plan.algorithms.size());
    const double end = start + shard.count * pairs.seconds_per_replication(of_instance) / total;
    deal(pairs, of_instance, start, end, shard, own);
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
  const Pairs pairs(plan, variants);
  std::vector<Slice> slices;
  if (shard.count > 1) {
    slices = take_shard(plan, pairs, shard);
  } else {
    slices.reserve(pairs.count());
    for (int pair = 0; pair < pairs.count(); ++pair) slices.push_back(pairs.slice(pair));
  }
  put_in_order(slices, plan.instances.size());
  return slices;
}

void put_first_replications_first(std::vector<Slice>& slices, const Plan& plan) {
  // With one replication there is no second pass, and the longest runs must stay in front.
  if (plan.replications == 1) return;
  // Preparing an instance with this many costs takes about a tenth of a second.
  constexpr std::int64_t most_cheap_costs = 1'000'000;
  std::vector<std::size_t> place(plan.instances.size());
  for (std::size_t k = 0, count = slices.size(); k < count; ++k) {
    place[slices[k].instance] = k;
    if (slices[k].first_replication == 0 && slices[k].count > 1) {
      const Slice first = slices[k].split_off(1);
      slices.push_back(first);
    }
  }
  std::ranges::stable_sort(slices, {}, [&](const Slice& slice) {
    const InstanceRow& instance = plan.instances[slice.instance];
    const bool is_cheap = std::int64_t{instance.sites} * instance.customers <= most_cheap_costs;
    const bool is_first = slice.first_replication == 0;
    return std::tuple(!(is_cheap && is_first), place[slice.instance], !is_first);
  });
}

std::int64_t count_runs(const std::vector<Slice>& slices) {
  std::int64_t runs = 0;
  for (const Slice& slice : slices) runs += slice.count;
  return runs;
}

}  // namespace uflab

#include "harness/ranks/dispatcher.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace uflab {

Dispatcher::Dispatcher(const Plan& plan, const std::vector<PlannedVariant>& variants, int ranks,
                       int total_threads)
    : seed_(plan.seed),
      tempo_(ranks),
      total_threads_(total_threads),
      paces_(plan, variants),
      ranks_(ranks) {}

void Dispatcher::add(const Slice& slice) {
  paces_.expect(slice);
  waiting_.push_back(slice);
}

void Dispatcher::learn(int rank, Harvest& harvest) {
  for (const RunRow& run : harvest.records.runs)
    paces_.learn(run.instance, run.algorithm, run.seconds * run.threads);
  for (const TaskAnswer& answer : harvest.answers) paces_.learn(0, 0, answer.seconds);
  if (!harvest.returned.empty()) {
    paces_.learn_delay(harvest.returned[0], harvest.waited_seconds);
    waiting_.insert(waiting_.begin(), harvest.returned.begin(), harvest.returned.end());
    for (const int barred : std::exchange(barred_, {})) idle_.push_back(barred);
  }
  for (const Obstacle& obstacle : harvest.obstacles) {
    unable_[obstacle.instance].insert(rank);
    if (unable_[obstacle.instance].size() == ranks_.size())
      hopeless_.emplace(obstacle.instance, obstacle);
  }
  if (!hopeless_.empty() && !harvest.returned.empty()) fail_hopeless(harvest);
  for (const FailureRow& failure : harvest.failures)
    paces_.drop(failure.instance, failure.algorithm);
}

void Dispatcher::fail_hopeless(Harvest& harvest) {
  for (Slice slice : waiting_) {
    const auto found = hopeless_.find(slice.instance);
    while (found != hopeless_.end() && slice.count > 0) {
      harvest.failures.push_back({slice.instance, slice.algorithm, seed_,
                                  slice.split_off(1).first_replication, 0, found->second.host,
                                  "no rank can read the instance: " + found->second.cause});
    }
  }
  std::erase_if(waiting_, [&](const Slice& slice) { return hopeless_.contains(slice.instance); });
}

void Dispatcher::ask(int rank, Demand demand) {
  Rank& asking = ranks_[rank];
  if (demand.portions != asking.portions) return;
  const Demand before = std::exchange(asking.demand, demand);
  if (demand.idle_threads > 0 && before.idle_threads == 0) idle_.push_back(rank);
  if (demand.idle_threads == 0 && demand.threads > before.threads) low_.push_back(rank);
}

std::optional<Dispatcher::Portion> Dispatcher::next_portion() {
  while (!waiting_.empty()) {
    const bool next_is_short =
        paces_.seconds_per_run(waiting_.front()) < tempo_.short_run_seconds() &&
        paces_.evidence(waiting_.front()) > 0;
    std::deque<int>& queue = idle_.empty() && next_is_short ? low_ : idle_;
    if (queue.empty()) break;
    const int rank = queue.front();
    queue.pop_front();
    Rank& asking = ranks_[rank];
    if (asking.demand.threads == 0) continue;
    std::vector<Slice> slices = take(rank);
    if (!slices.empty()) {
      asking = {{}, asking.portions + 1};
      return Portion{rank, std::move(slices)};
    }
    if (asking.demand.idle_threads > 0) barred_.push_back(rank);
  }
  return std::nullopt;
}

// Enough for one portion's time, and less towards the end.
std::vector<Slice> Dispatcher::take(int rank) {
  const Demand demand = ranks_[rank].demand;
  double seconds = demand.threads *
                   std::min(tempo_.portion_seconds, paces_.seconds_left() / (4.0 * total_threads_));
  std::int64_t taken = 0;
  std::vector<Slice> portion;
  for (auto next = waiting_.begin(); next != waiting_.end();) {
    if (const auto unable = unable_.find(next->instance);
        unable != unable_.end() && unable->second.contains(rank)) {
      ++next;
      continue;
    }
    const double each = paces_.seconds_per_run(*next);
    // An estimate can be far out, so portions only grow as runs finish.
    const auto trusted = static_cast<double>(2 * paces_.evidence(*next) - taken);
    const double affordable =
        each < tempo_.short_run_seconds() ? std::min(std::ceil(seconds / each), trusted) : 0;
    const double wanted = std::max(affordable, static_cast<double>(demand.idle_threads - taken));
    const int count = static_cast<int>(std::clamp<double>(wanted, 0, next->count));
    if (count == 0) break;

    portion.push_back(next->split_off(count));
    portion.back().seconds_per_run = each;
    taken += count;
    seconds -= count * each;
    if (next->count == 0) next = waiting_.erase(next);
  }
  return portion;
}

double Dispatcher::share_done() const {
  return paces_.seconds_spent() / (paces_.seconds_spent() + paces_.seconds_left());
}

}  // namespace uflab

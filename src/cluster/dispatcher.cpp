#include "cluster/dispatcher.hpp"

#include <algorithm>
#include <cmath>

namespace uflab {
namespace {

constexpr double portion_seconds = 0.05;

}  // namespace

Dispatcher::Dispatcher(const Plan& plan, const std::vector<Variant>& variants,
                       const std::vector<Slice>& slices, int total_threads)
    : plan_(plan),
      variants_(variants),
      total_threads_(total_threads),
      waiting_(slices.begin(), slices.end()) {
  for (const AlgorithmRow& algorithm : plan.algorithms) pace_of_.push_back(&paces_[algorithm.name]);
  for (const Slice& slice : slices)
    pace_of_[slice.algorithm]->unfinished += slice.count * slice.seconds_per_run;
}

std::vector<Slice> Dispatcher::take(Demand demand) {
  double seconds =
      demand.threads * std::min(portion_seconds, seconds_left() / (4.0 * total_threads_));
  std::int64_t taken = 0;
  std::vector<Slice> portion;
  while (!waiting_.empty()) {
    Slice& next = waiting_.front();
    const Pace& pace = *pace_of_[next.algorithm];
    const double each = next.seconds_per_run * pace.factor();
    // An estimate can be far out, so portions only grow as runs finish.
    const double trusted = static_cast<double>(2 * pace.runs - taken);
    const double affordable =
        each < short_run_seconds ? std::min(std::ceil(seconds / each), trusted) : 0;
    const double wanted = std::max(affordable, static_cast<double>(demand.idle_threads - taken));
    const int count = static_cast<int>(std::min<double>(next.count, wanted));
    if (count <= 0) break;
    portion.push_back({next.instance, next.algorithm, next.first_replication, count, each});
    taken += count;
    seconds -= count * each;
    next.first_replication += count;
    next.count -= count;
    if (next.count == 0) waiting_.pop_front();
  }
  return portion;
}

double Dispatcher::estimate(int instance, int algorithm) {
  if (last_estimated_.instance != instance || last_estimated_.algorithm != algorithm) {
    last_estimated_ = {instance, algorithm, 0, 0,
                       estimate_seconds(variants_[algorithm], plan_.instances[instance])};
  }
  return last_estimated_.seconds_per_run;
}

void Dispatcher::learn(const Harvest& harvest) {
  for (const RunRow& run : harvest.records.runs) {
    Pace& pace = *pace_of_[run.algorithm];
    const double estimated = estimate(run.instance, run.algorithm);
    ++pace.runs;
    pace.measured += std::max(run.seconds * run.threads, 1e-6);
    pace.estimated += estimated;
    pace.unfinished -= estimated;
  }
  for (const Failure& failure : harvest.failures) {
    pace_of_[failure.algorithm]->unfinished -= estimate(failure.instance, failure.algorithm);
  }
}

double Dispatcher::seconds_left() const {
  double seconds = 1e-6;
  for (const auto& [name, pace] : paces_) seconds += std::max(0.0, pace.unfinished) * pace.factor();
  return seconds;
}

double Dispatcher::share_done() const {
  double spent = 0;
  for (const auto& [name, pace] : paces_) spent += pace.measured;
  return spent / (spent + seconds_left());
}

}  // namespace uflab

#include "harness/ranks/run_times.hpp"

#include <algorithm>

namespace uflab {

RunTimes::RunTimes(const Plan& plan, const std::vector<PlannedVariant>& variants) {
  for (std::size_t number = 0; number < variants.size(); ++number) {
    prior_of_.push_back(variants[number].budget.seconds ? &timed_
                                                        : &priors_[plan.algorithms[number].name]);
  }
}

template <typename Change>
void RunTimes::update(int instance, int algorithm, Change change) {
  Pair& pair = pairs_[key(instance, algorithm)];
  const auto count = [&](std::int64_t runs) {
    if (pair.measured > 0) {
      measured_waiting_ += static_cast<double>(runs) * pair.mean();
    } else {
      prior_of_[algorithm]->waiting += static_cast<double>(runs) * pair.estimate;
    }
  };
  count(-pair.left);
  change(pair);
  count(pair.left);
}

void RunTimes::expect(const Slice& slice) {
  update(slice.instance, slice.algorithm, [&](Pair& pair) {
    pair.estimate = slice.seconds_per_run;
    pair.left += slice.count;
  });
}

void RunTimes::learn(int instance, int algorithm, double seconds) {
  seconds = std::max(seconds, 1e-6);
  spent_ += seconds;
  update(instance, algorithm, [&](Pair& pair) {
    --pair.left;
    ++pair.runs;
    pair.measured += seconds;
    if (Prior& prior = *prior_of_[algorithm]; &prior != &timed_) {
      ++prior.runs;
      prior.measured += seconds;
      prior.estimated += pair.estimate;
    }
  });
}

void RunTimes::learn_delay(const Slice& slice, double seconds) {
  if (seconds_per_run(slice) >= seconds) return;
  update(slice.instance, slice.algorithm, [&](Pair& pair) { pair.measured += seconds; });
}

void RunTimes::drop(int instance, int algorithm) {
  update(instance, algorithm, [](Pair& pair) { --pair.left; });
}

double RunTimes::seconds_per_run(const Slice& slice) const {
  const Pair& pair = pairs_.at(key(slice.instance, slice.algorithm));
  return pair.measured > 0 ? pair.mean() : pair.estimate * prior_of_[slice.algorithm]->factor();
}

std::int64_t RunTimes::evidence(const Slice& slice) const {
  return std::max(pairs_.at(key(slice.instance, slice.algorithm)).runs,
                  prior_of_[slice.algorithm]->runs);
}

double RunTimes::seconds_left() const {
  double seconds = measured_waiting_ + timed_.waiting;
  for (const auto& [name, prior] : priors_) seconds += prior.waiting * prior.factor();
  return std::max(seconds, 1e-6);
}

}  // namespace uflab

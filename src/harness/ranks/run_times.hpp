#pragma once

#include <map>
#include <string>
#include <unordered_map>
#include <vector>

#include "harness/plan/slices.hpp"

namespace uflab {

/// How long runs take, in seconds of one thread, as learnt for each instance and algorithm.
class RunTimes {
 public:
  RunTimes(const Plan& plan, const std::vector<PlannedVariant>& variants);

  /// Adds runs that are to be done, with their rough estimate.
  void expect(const Slice& slice);
  void learn(int instance, int algorithm, double seconds);
  /// Notes that runs like these have held up a rank for this long, before any of them has finished.
  void learn_delay(const Slice& slice, double seconds);
  void drop(int instance, int algorithm);

  double seconds_per_run(const Slice& slice) const;
  /// How many measured runs that figure rests on.
  std::int64_t evidence(const Slice& slice) const;

  double seconds_left() const;
  double seconds_spent() const { return spent_; }

 private:
  /// How measured times compare with their estimates, for pairs that have no time of their own yet.
  struct Prior {
    std::int64_t runs = 0;
    double measured = 0;
    double estimated = 0;
    /// The sum of the estimates for those pairs' remaining runs.
    double waiting = 0;

    double factor() const { return runs > 0 ? measured / estimated : 1; }
  };

  struct Pair {
    double estimate = 0;
    std::int64_t left = 0;
    std::int64_t runs = 0;
    double measured = 0;

    double mean() const { return measured / static_cast<double>(std::max<std::int64_t>(1, runs)); }
  };

  static std::int64_t key(int instance, int algorithm) {
    return std::int64_t{instance} << 32 | algorithm;
  }

  /// Applies `change` to a pair, and keeps the totals right.
  template <typename Change>
  void update(int instance, int algorithm, Change change);

  std::unordered_map<std::int64_t, Pair> pairs_;
  /// The key is the algorithm's name, so that a sweep's members learn from each other.
  std::map<std::string, Prior> priors_;
  /// The prior of runs with a time budget never learns, because quick hits on one instance say
  /// nothing of whether the next takes all its seconds.
  Prior timed_;
  std::vector<Prior*> prior_of_;
  double measured_waiting_ = 0;
  double spent_ = 0;
};

}  // namespace uflab

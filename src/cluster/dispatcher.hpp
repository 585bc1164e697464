#pragma once

#include <deque>
#include <map>
#include <string>
#include <vector>

#include "cluster/messages.hpp"

namespace uflab {

/// A run longer than this is only handed to an idle thread, so that none waits behind another.
inline constexpr double short_run_seconds = 0.25;

/// Hands out the slices in their order, in portions sized by how long runs have really taken.
class Dispatcher {
 public:
  Dispatcher(const Plan& plan, const std::vector<Variant>& variants,
             const std::vector<Slice>& slices, int total_threads);

  bool is_empty() const { return waiting_.empty(); }

  /// Enough for about a twentieth of a second, and less towards the end. May be nothing, if no
  /// thread is idle.
  std::vector<Slice> take(Demand demand);

  void learn(const Harvest& harvest);

  /// The expected share of the whole time that has been spent.
  double share_done() const;

 private:
  /// How one algorithm's measured times compare with their estimates.
  struct Pace {
    std::int64_t runs = 0;
    double measured = 0;
    double estimated = 0;
    double unfinished = 0;
    double factor() const { return runs > 0 ? measured / estimated : 1; }
  };

  double estimate(int instance, int algorithm);
  double seconds_left() const;

  const Plan& plan_;
  const std::vector<Variant>& variants_;
  int total_threads_;
  std::deque<Slice> waiting_;
  /// By the algorithm's name, so that a sweep's members learn from each other.
  std::map<std::string, Pace> paces_;
  std::vector<Pace*> pace_of_;
  Slice last_estimated_{.instance = -1};
};

}  // namespace uflab

#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "solver/view/team.hpp"
#include "uflab/algorithm.hpp"

namespace uflab {

/// Lets copies of a search work side by side on a run's threads. Each has a context of its own, and
/// what they find reaches the run in their order, after all have paused. So a result depends on the
/// number of walkers, and not on that of the threads.
class Walkers {
 public:
  Walkers(RunContext& run, int count);
  ~Walkers();

  int count() const { return count_; }

  /// Use it inside `run`, or to construct a search. A single walker has the run's own context.
  RunContext& context(int walker);

  /// Calls `turn` with each walker's number, and returns the sum of the work that they report.
  double run(const std::function<double(int)>& turn);

 private:
  class Walker;

  RunContext& run_;
  int count_;
  Team team_;
  std::vector<std::unique_ptr<Walker>> walkers_;
};

}  // namespace uflab

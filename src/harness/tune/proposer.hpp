#pragma once

#include "harness/tune/space.hpp"
#include "support/process/python_process.hpp"

namespace uflab {

/// The settings tried so far, oldest first.
struct History {
  std::vector<Point> points;
  /// Each setting's place in the ranking of them all, where 0 is the best.
  std::vector<int> places;
};

/// Optuna, in a Python process. python/uflab/_proposer.py is its side.
class Proposer {
 public:
  /// `sampler` is "tpe" or "random". Throws, with what to install, if there is no Optuna.
  Proposer(std::string sampler, std::int64_t seed);

  /// Returns new points, which depend on the arguments alone. There are fewer than `count` once the
  /// space is used up. Throws Stopped if the job is asked to stop first.
  std::vector<Point> propose(const Space& space, const History& history, int count);

 private:
  std::string sampler_;
  std::int64_t seed_;
  PythonProcess python_;
};

}  // namespace uflab

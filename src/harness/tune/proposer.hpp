#pragma once

#include <functional>
#include <optional>

#include "harness/tune/space.hpp"
#include "harness/user_code/child.hpp"
#include "harness/user_code/connections.hpp"

namespace uflab {

/// The settings tried so far, oldest first.
struct History {
  std::vector<Point> points;
  /// For each, its place among them. 0 is the best.
  std::vector<int> places;
};

/// Optuna, in a Python process. python/uflab/_proposer.py is its side.
class Proposer {
 public:
  /// `sampler` is "tpe" or "random". Throws, with what to install, if there is no Optuna.
  Proposer(std::string sampler, std::int64_t seed);

  /// New points, which depend on the arguments alone: fewer than `count` once the space is used up,
  /// and nothing if `must_stop` comes first.
  std::optional<std::vector<Point>> propose(const Space& space, const History& history, int count,
                                            const std::function<bool()>& must_stop);

 private:
  std::string sampler_;
  std::int64_t seed_;
  Connection socket_;
  Child process_;
};

}  // namespace uflab

#pragma once

#include <deque>
#include <map>
#include <optional>
#include <set>
#include <vector>

#include "harness/ranks/backlog.hpp"
#include "harness/ranks/paces.hpp"

namespace uflab {

/// Hands out slices in their order, in portions sized by how long runs have really taken. It knows
/// no clock and no MPI, so bench/schedule.cpp can drive it in a simulation.
class Dispatcher {
 public:
  struct Portion {
    int rank;
    std::vector<Slice> slices;
  };

  Dispatcher(const Plan& plan, const std::vector<PlannedVariant>& variants, int ranks,
             int total_threads);

  void add(const Slice& slice);

  /// Takes in what a rank says. Runs that no rank can do are added to the harvest's failures.
  void learn(int rank, Harvest& harvest);
  void ask(int rank, Demand demand);

  /// The answer to one of the standing requests, if any can be met now. Idle threads come first.
  std::optional<Portion> next_portion();

  /// True when every run has finished or failed.
  bool is_done() const { return paces_.runs_left() == 0; }

  /// The expected share of the whole time that has been spent.
  double share_done() const;

 private:
  struct Rank {
    Demand demand;
    std::int64_t portions = 0;
  };

  std::vector<Slice> take(int rank);
  void fail_hopeless(Harvest& harvest);

  std::int64_t seed_;
  Tempo tempo_;
  int total_threads_;
  Paces paces_;
  std::deque<Slice> waiting_;
  std::vector<Rank> ranks_;
  /// Ranks in the order of their requests. An entry may be out of date.
  std::deque<int> idle_;
  std::deque<int> low_;
  /// Idle, but unable to read the instances of all the work that waits.
  std::vector<int> barred_;
  /// By instance, the ranks that can't read it.
  std::map<int, std::set<int>> unable_;
  /// The instances that no rank can read.
  std::map<int, Obstacle> hopeless_;
};

}  // namespace uflab

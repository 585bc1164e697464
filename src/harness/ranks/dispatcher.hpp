#pragma once

#include <deque>
#include <map>
#include <optional>
#include <set>
#include <vector>

#include "harness/ranks/backlog.hpp"
#include "harness/ranks/held_work.hpp"
#include "harness/ranks/run_times.hpp"

namespace uflab {

/// Hands out work in its order, in chunks sized by how long runs have really taken. It knows
/// no clock and no MPI, so bench/schedule.cpp can drive it in a simulation.
class Dispatcher {
 public:
  struct Chunk {
    int rank;
    std::vector<Work> work;
  };

  Dispatcher(const Plan& plan, const std::vector<PlannedVariant>& variants, int ranks,
             int total_threads);

  void add(Work work);

  /// Takes in a rank's report, and adds the work that no rank can do to its failures.
  void learn(int rank, WorkReport& report);
  void ask(int rank, WorkRequest request);

  /// Takes back all the work of a rank, which gets no more until `admit`. The report has the
  /// failures of any work that only this rank could do.
  WorkReport lose(int rank);
  void admit(int rank) { ranks_[rank].is_lost = false; }

  /// The answer to one of the standing requests, if any can be met now. Idle threads come first.
  std::optional<Chunk> next_chunk();

  /// True when every run or task has finished or failed.
  bool is_done() const { return items_left_ == 0; }

  /// The expected share of the whole time that has been spent.
  double share_done() const;

 private:
  struct Rank {
    WorkRequest request;
    std::int64_t chunks = 0;
    HeldWork held;
    bool is_lost = false;
  };

  std::vector<Work> take(int rank);
  void count_settled(const WorkReport& report);
  void put_back(const std::vector<Work>& work);
  void note_if_unreadable(const ReadFailure& read_failure);
  void fail_unreadable(WorkReport& report);

  std::int64_t seed_;
  SchedulingTimes times_;
  int total_threads_;
  RunTimes run_times_;
  std::deque<Work> waiting_;
  std::int64_t items_left_ = 0;
  std::vector<Rank> ranks_;
  /// The ranks with idle threads, and those that are low on work, in the order of their requests.
  /// An entry may be out of date.
  std::deque<int> idle_;
  std::deque<int> low_;
  /// These ranks are idle, but can't read the instance of any work that waits.
  std::vector<int> barred_;
  /// For each instance, the ranks that can't read it.
  std::map<int, std::set<int>> unable_;
  /// The latest such failure for each instance.
  std::map<int, ReadFailure> read_failures_;
  /// The instances that no rank can read.
  std::map<int, ReadFailure> unreadable_;
};

}  // namespace uflab

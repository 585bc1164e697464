#pragma once

#include <algorithm>
#include <deque>

#include "harness/ranks/messages.hpp"
#include "harness/workers/worker_process.hpp"

namespace uflab {

/// The times that scheduling goes by.
struct SchedulingTimes {
  /// In a large job chunks are longer, so that rank 0 gets no more requests than it can answer.
  explicit SchedulingTimes(int ranks) : chunk_seconds(std::max(0.05, 1e-4 * ranks)) {}

  /// A chunk is the work that a rank gets at once. It should keep each thread busy for this long.
  double chunk_seconds;

  /// A longer run is only handed to an idle thread, so that none waits behind another.
  double short_run_seconds() const { return 5 * chunk_seconds; }
  /// Work that has waited this long on a rank goes back.
  double overdue_seconds() const { return 4 * chunk_seconds; }
  /// A rank holds this much work for each thread, which hides the wait for rank 0's answer.
  double reserve_seconds() const { return 0.4 * chunk_seconds; }
};

/// The work that a rank holds and hasn't started. Times are seconds on any one clock.
class Backlog {
 public:
  Backlog(int threads, SchedulingTimes times) : threads_(threads), times_(times) {}

  bool is_empty() const { return queue_.empty(); }
  /// The number of threads that the next batch takes.
  int team() const { return queue_.front().batch.team; }

  void add(const Batch& batch, double now);
  /// Puts the runs that a thread didn't get to at the front.
  void put_back(const Batch& batch, double now);
  Batch take();

  WorkRequest request(int busy_threads) const;

  /// Moves all the work into the report, if any has waited too long.
  void return_overdue(double now, WorkReport& report);
  void return_instance(int instance, WorkReport& report);

 private:
  struct Waiting {
    Batch batch;
    double since;
  };

  void count(const Work& work, int sign);

  int threads_;
  SchedulingTimes times_;
  std::deque<Waiting> queue_;
  std::int64_t items_ = 0;
  double seconds_ = 0;
  bool runs_are_short_ = false;
  bool runs_take_teams_ = true;
};

}  // namespace uflab

#pragma once

#include <algorithm>
#include <deque>

#include "harness/ranks/messages.hpp"
#include "harness/workers/server.hpp"

namespace uflab {

/// The times that scheduling goes by.
struct Tempo {
  /// In a large job portions are larger, so that rank 0 gets no more requests.
  explicit Tempo(int ranks) : portion_seconds(std::max(0.05, 1e-4 * ranks)) {}

  double portion_seconds;

  /// A longer run is only handed to an idle thread, so that none waits behind another.
  double short_run_seconds() const { return 5 * portion_seconds; }
  /// Work that has waited this long on a rank goes back.
  double patience_seconds() const { return 4 * portion_seconds; }
  /// Work in hand for each thread, which hides the wait for rank 0's answer.
  double reserve_seconds() const { return 0.4 * portion_seconds; }
};

/// The work that a rank holds and hasn't started. Times are seconds on any one clock.
class Backlog {
 public:
  Backlog(int threads, Tempo tempo) : threads_(threads), tempo_(tempo) {}

  bool is_empty() const { return queue_.empty(); }
  /// Of the next batch.
  int team() const { return queue_.front().batch.team; }

  void add(const Batch& batch, double now);
  /// For runs that a lane didn't get to.
  void put_back(const Batch& batch, double now);
  Batch take();

  Demand demand(int busy_threads) const;

  /// Moves all the work into the harvest, if any has waited too long.
  void return_overdue(double now, Harvest& harvest);
  void return_instance(int instance, Harvest& harvest);

 private:
  struct Waiting {
    Batch batch;
    double since;
  };

  void count(const Slice& slice, int sign);

  int threads_;
  Tempo tempo_;
  std::deque<Waiting> queue_;
  std::int64_t runs_ = 0;
  double seconds_ = 0;
  bool runs_are_short_ = false;
  bool runs_are_wide_ = true;
};

}  // namespace uflab

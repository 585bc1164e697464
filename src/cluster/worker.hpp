#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <optional>
#include <thread>

#include "cluster/messages.hpp"
#include "experiment/instance_cache.hpp"
#include "support/stopwatch.hpp"

namespace uflab {

/// Executes one rank's runs in the background, which leaves the main thread free for messages.
/// Its OpenMP team shares one run if that run can keep it busy, and otherwise takes a run each.
class Worker {
 public:
  struct Settings {
    int rank = 0;
    int threads = 1;
    /// With no more runs than ranks, threads are best spent on a run, even if not all are busy.
    bool runs_are_scarce = false;
    Stopwatch job_clock;
  };

  Worker(const Plan& plan, const std::vector<Variant>& variants, Settings settings);
  /// Stops, and waits for the runs in progress.
  ~Worker();
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;

  void add(const std::vector<Slice>& slices);
  /// No more will be added.
  void close();
  /// Drops the waiting runs and interrupts the others.
  void stop();

  /// What the worker wants now; its `threads` are 0 if it has enough.
  Demand demand();
  Harvest take_harvest();

  /// True when no more runs will finish.
  bool is_done();
  /// True if a run has ignored `stop` for too long. The destructor would then wait for it.
  bool is_stuck();

  /// Sleeps until the worker runs short of work or is done, but no longer than this.
  void wait(std::chrono::microseconds longest);

 private:
  void work();
  int team_for(const Slice& slice) const;
  /// Waits for a slice and returns its team size, or nothing at the end.
  std::optional<int> next_team(std::unique_lock<std::mutex>& lock);
  /// Executes runs while the next one is for a team of this size.
  void serve(int team);
  void execute(const Slice& run, int team);
  Demand demand_locked() const;

  const Plan& plan_;
  const std::vector<Variant>& variants_;
  const Settings settings_;
  InstanceCache cache_;
  std::atomic<bool> stopped_ = false;
  Stopwatch since_stop_;

  struct Waiting {
    Slice slice;
    int team;
  };

  std::mutex mutex_;
  std::condition_variable work_arrived_;
  std::condition_variable needs_attention_;
  std::deque<Waiting> queue_;
  std::int64_t queued_runs_ = 0;
  double queued_seconds_ = 0;
  int busy_threads_ = 0;
  bool runs_are_short_ = false;
  bool runs_are_wide_ = true;
  bool closed_ = false;
  bool done_ = false;
  bool has_news_ = false;
  Harvest harvest_;
  std::thread thread_;
};

}  // namespace uflab

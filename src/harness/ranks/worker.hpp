#pragma once

#include <chrono>
#include <condition_variable>
#include <deque>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

#include "harness/ranks/backlog.hpp"
#include "harness/workers/worker_pool.hpp"

namespace uflab {

/// Keeps one rank's worker threads busy in the background, which leaves the main thread free for
/// messages. The threads share one run if that run can keep them busy, and otherwise take a run
/// each.
class Worker {
 public:
  struct Settings {
    int rank = 0;
    int ranks = 1;
    int threads = 1;
    Stopwatch job_clock;
  };

  Worker(WorkerSpawner& spawner, const Start& start, std::vector<PlannedVariant> variants,
         Settings settings);
  ~Worker();
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;

  void add(const std::vector<Work>& chunk);

  /// Drops the waiting runs and kills the others. Nothing finishes after it.
  void stop();

  /// What the worker wants now; its `threads` are 0 if it has enough.
  WorkRequest request();

  /// The report also returns work that has waited too long. Throws if the rank can't compute any
  /// more.
  WorkReport take_report();

  /// Sleeps until the worker runs short of work, but no longer than this.
  void wait(std::chrono::microseconds longest);

 private:
  int team_for(const Work& work) const;
  bool may_start(int thread) const;
  void serve(int thread);
  void take_in(WorkReport report, const Batch& batch);

  const Plan plan_;
  const bool runs_are_scarce_;
  const std::vector<PlannedVariant> variants_;
  const Settings settings_;
  WorkerPool pool_;

  std::mutex mutex_;
  std::condition_variable work_arrived_;
  std::condition_variable needs_attention_;
  Backlog backlog_;
  std::int64_t chunks_ = 0;
  int busy_threads_ = 0;
  bool team_is_at_work_ = false;
  bool stopped_ = false;
  bool has_news_ = false;
  WorkReport report_;
  /// The latest results of users' code, each with the time at which it goes into the report.
  std::deque<std::pair<double, WorkReport>> unconfirmed_;
  std::exception_ptr failure_;
  std::vector<std::thread> threads_;
};

}  // namespace uflab

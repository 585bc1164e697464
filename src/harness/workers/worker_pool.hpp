#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <vector>

#include "harness/workers/worker_process.hpp"
#include "support/process/fork_server.hpp"
#include "support/process/shared_memory.hpp"

namespace uflab {

/// What a rank must set up before it starts MPI or any thread, so that it can start worker
/// processes.
struct WorkerSpawner {
  explicit WorkerSpawner(const Registry& registry);

  /// This holds a ThreadState for each thread. Only the pages that are used take memory.
  Mapping states;
  ForkServer fork_server;
};

/// A rank's worker threads. They are in child processes, so that a run which crashes, exits or
/// never ends costs only itself. At first all threads share one process, and with it the instances.
/// If that dies, nothing says which run was at fault, so from then on each has a process of its
/// own.
class WorkerPool {
 public:
  WorkerPool(WorkerSpawner& spawner, WorkerSetup setup, int count);

  /// Has a worker thread do the batch, and waits for it. Each must have one calling thread. All of
  /// the work is reported as finished, failed or returned, unless `stop` was called.
  WorkReport execute(int thread, const Batch& batch);

  /// Kills the runs in progress.
  void stop();

 private:
  class Process;

  std::shared_ptr<Process> process_of(int thread);
  void retire(const std::shared_ptr<Process>& process);

  WorkerSpawner& spawner_;
  const std::int64_t seed_;
  const std::string setup_;
  std::atomic<bool> stopped_ = false;
  std::mutex mutex_;
  std::vector<std::shared_ptr<Process>> processes_;
  bool one_thread_each_ = false;
  /// For each thread, how many of its processes in a row have died with no run to blame.
  std::vector<int> unexplained_deaths_;
};

}  // namespace uflab

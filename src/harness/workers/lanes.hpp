#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <vector>

#include "harness/workers/server.hpp"
#include "support/process/fork_server.hpp"

namespace uflab {

/// What a rank sets up before it starts MPI or any thread, so that it can compute in other
/// processes.
class Workshop {
 public:
  Workshop(const Registry& registry, int most_lanes);

  std::span<LaneState> states() const { return states_; }
  ForkServer& nursery() { return nursery_; }

 private:
  std::span<LaneState> states_;
  ForkServer nursery_;
};

/// Has runs done in child processes, so that one which crashes, exits or never ends costs only
/// itself. At first all lanes share one process, and with it the instances. When that dies, nothing
/// says which run was at fault, so from then on each lane has a process of its own.
class Lanes {
 public:
  Lanes(Workshop& workshop, Briefing briefing, int count);

  /// Waits for the answer. Each lane must have one calling thread. Every run of the batch comes
  /// back as finished, failed or returned, unless `stop` was called.
  Harvest execute(int lane, const Batch& batch);

  /// Kills the runs in progress.
  void stop();

 private:
  class Process;

  std::shared_ptr<Process> process_of(int lane);
  void retire(const std::shared_ptr<Process>& process);

  Workshop& workshop_;
  const std::int64_t seed_;
  const std::string briefing_;
  std::atomic<bool> stopped_ = false;
  std::mutex mutex_;
  std::vector<std::shared_ptr<Process>> processes_;
  bool apart_ = false;
  /// By lane, its processes in a row that have died with no run to blame.
  std::vector<int> unexplained_deaths_;
};

}  // namespace uflab

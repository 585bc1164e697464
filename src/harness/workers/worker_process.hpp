#pragma once

// The inside of a worker process, where runs and proof tasks are computed. Each of its threads has
// a channel to the rank, on which it receives a Batch and answers with a WorkReport.

#include <atomic>

#include "harness/workers/work.hpp"
#include "support/clocks.hpp"
#include "support/process/channel.hpp"

namespace uflab {

/// A thread answers after about this long, so that short runs share the cost of a message.
inline constexpr double batch_seconds = 0.01;

/// What a thread is doing. It is in shared memory, where the rank can read it after a crash.
struct alignas(64) ThreadState {
  static constexpr std::int32_t no_item = -1;

  /// The place in the batch of the run or task that is being computed.
  std::atomic<std::int32_t> item = no_item;
  /// This goes up whenever the thread starts a new step, which may take `limit_seconds`.
  std::atomic<std::int64_t> step = 0;
  std::atomic<double> limit_seconds = 0;

  void start_step(std::int32_t of_item, double limit) {
    ++step;
    item = of_item;
    limit_seconds = limit;
  }
};

/// The first message to a worker process. A message for each of its threads follows, with the
/// thread's number and its socket, and then the rank closes the channel.
struct WorkerSetup {
  Plan plan;
  int rank = 0;
  Stopwatch job_clock;

  auto fields() { return std::tie(plan, rank, job_clock); }
};

/// Work for one thread. Its report returns the runs that it didn't start within `batch_seconds`.
struct Batch {
  Work work;
  /// The number of OpenMP threads for each run.
  int team = 1;

  auto fields() { return std::tie(work, team); }
};

/// Returns when the rank has closed every thread's channel. `states` has one for each of the rank's
/// threads.
void run_worker_process(Channel& rank, const Registry& registry, ThreadState* states);

}  // namespace uflab

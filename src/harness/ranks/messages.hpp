#pragma once

// What ranks tell one another.

#include "harness/workers/work.hpp"
#include "support/process/wire.hpp"

namespace uflab {

/// A request for work, which stands until it is answered or replaced.
struct WorkRequest {
  /// Threads that have nothing to do. With none, the rank only wants short runs in reserve.
  int idle_threads = 0;
  /// How many threads the work is for. With 0, the rank wants nothing.
  int threads = 0;
  /// How many chunks the rank has had. Rank 0 ignores a request that has crossed with its answer.
  std::int64_t chunks = 0;

  bool exceeds(const WorkRequest& other) const {
    return threads > other.threads || idle_threads > other.idle_threads;
  }
};

/// A rank's message to rank 0.
struct Update {
  WorkReport report;
  WorkRequest request;
  /// The rank has had a signal.
  bool wants_stop = false;
  /// This is the rank's last update of its shift.
  bool final = false;
  std::int64_t shift = 0;

  auto fields() { return std::tie(report, request, wants_stop, final, shift); }
};

/// Tells a rank to drop whatever it is doing, and to ask for work on a plan.
struct Start {
  Plan plan;
  /// With no more runs than ranks, threads are best spent on a run, even if not all are busy.
  bool runs_are_scarce = false;
  /// The rank's updates repeat this number. If a silent rank wakes up, that tells rank 0 which of
  /// them are about work that others have taken over.
  std::int64_t shift = 0;

  auto fields() { return std::tie(plan, runs_are_scarce, shift); }
};

/// Rank 0's message to another rank.
struct Order {
  enum class Kind { start, work, stop, end };
  Kind kind = Kind::work;
  std::vector<Work> work = {};
  Start start = {};
  /// The job's exit status, which comes with `end`.
  int status = 0;

  auto fields() { return std::tie(kind, work, start, status); }
};

}  // namespace uflab

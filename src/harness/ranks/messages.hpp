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
  /// This is the rank's last update.
  bool final = false;

  auto fields() { return std::tie(report, request, wants_stop, final); }
};

/// Rank 0's message to another rank.
struct Order {
  enum class Kind { work, stop, dismiss };
  Kind kind = Kind::work;
  std::vector<Work> work;

  auto fields() { return std::tie(kind, work); }
};

}  // namespace uflab

#pragma once

// The inside of a compute process. A lane is one of its threads, with a socket to the rank.

#include <atomic>
#include <span>

#include "harness/workers/harvest.hpp"
#include "support/process/channel.hpp"
#include "support/stopwatch.hpp"

namespace uflab {

/// A lane answers after about this long, so that short runs share the cost of a message.
inline constexpr double batch_seconds = 0.01;

/// What a lane is doing. It is in shared memory, where the rank can read it after a crash.
struct alignas(64) LaneState {
  static constexpr std::int32_t idle = -2;
  static constexpr std::int32_t reading = -1;

  /// Or one of the above.
  std::atomic<std::int32_t> replication = idle;
  /// Goes up whenever something starts, which may take `limit_seconds`.
  std::atomic<std::int64_t> stage = 0;
  std::atomic<double> limit_seconds = 0;
};

/// The first message to a compute process. The numbers of its lanes follow, and then their
/// sockets.
struct Briefing {
  Plan plan;
  int rank = 0;
  Stopwatch job_clock;

  auto fields() { return std::tie(plan, rank, job_clock); }
};

/// Runs for a lane, each on a team of threads. The answer is a Harvest, which returns those that
/// there was no time for.
struct Batch {
  Slice slice;
  int team = 1;

  auto fields() { return std::tie(slice, team); }
};

/// Returns when the rank has closed every lane.
void serve_lanes(const Channel& rank, const Registry& registry, std::span<LaneState> states);

}  // namespace uflab

#pragma once

// A file in memory that uflab shares with the kernel in a Python process. The kernel notes the
// run's progress there, so reporting wakes nobody, and nothing is lost if the process is killed.

#include <atomic>
#include <cstdint>

#include "harness/user_code/cost_units.hpp"
#include "solver/run/budgeted_run.hpp"
#include "support/clocks.hpp"
#include "support/process/shared_memory.hpp"

namespace uflab {

/// The start of the file. After it comes each Improvement, followed by its SiteBits.
struct Journal {
  // uflab writes these before a run.
  RunLimits limits;
  CostUnits units;

  // The kernel writes the rest.
  /// The run's clock, which is valid once `process` isn't 0.
  Stopwatch clock = {};
  std::atomic<pid_t> process = 0;
  std::atomic<std::int64_t> improvements = 0;
  /// The CPU time of the process before the run.
  double earlier_cpu_seconds = 0;
  /// Its counts are always up to date. Its times are only valid once the run has ended.
  Moment reached = {};
  std::atomic<bool> has_ended = false;
  /// A stop signal that another process has sent to the run's, or 0.
  std::atomic<int> stop_signal = 0;
  Logbook logbook = {};
};

/// Where an improvement is in the file, if its SiteBits have this many words.
inline off_t journal_offset(std::int64_t improvement, std::size_t words) {
  return static_cast<off_t>(sizeof(Journal) +
                            improvement * (sizeof(Improvement) + words * sizeof(std::uint64_t)));
}

}  // namespace uflab

#pragma once

// A file in memory that uflab shares with the kernel in a Python process. The kernel notes the
// run's progress there, so reporting wakes nobody, and nothing is lost if the process is killed.

#include <sys/mman.h>

#include <atomic>
#include <cstdint>

#include "harness/user_code/cost_units.hpp"
#include "solver/run/budgeted_run.hpp"
#include "support/descriptor.hpp"

namespace uflab {

/// The start of the file. After it comes each Improvement, followed by its SiteBits.
struct Journal {
  // From uflab, before a run.
  RunLimits limits;
  CostUnits units;

  // From the kernel.
  std::atomic<std::int64_t> improvements = 0;
  /// The CPU time of the process before the run.
  double earlier_cpu_seconds = 0;
  /// Its counts are always current, and its times are once the run has ended.
  Moment reached = {};
  std::atomic<bool> has_ended = false;
};

/// Memory that shows the start of a file, to all who map it.
class Mapping {
 public:
  Mapping(int file, std::size_t bytes)
      : start_(mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0)), bytes_(bytes) {
    require_success(start_ == MAP_FAILED ? -1 : 0, "can't map shared memory");
  }
  ~Mapping() { munmap(start_, bytes_); }
  Mapping(const Mapping&) = delete;
  Mapping& operator=(const Mapping&) = delete;

  template <typename Type>
  Type* as() const {
    return static_cast<Type*>(start_);
  }

 private:
  void* start_;
  std::size_t bytes_;
};

/// Where an improvement is in the file, if its SiteBits have this many words.
inline off_t journal_offset(std::int64_t improvement, std::size_t words) {
  return static_cast<off_t>(sizeof(Journal) +
                            improvement * (sizeof(Improvement) + words * sizeof(std::uint64_t)));
}

}  // namespace uflab

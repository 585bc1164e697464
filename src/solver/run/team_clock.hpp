#pragma once

#include <pthread.h>

#include <ctime>
#include <vector>

#include "solver/run/budgeted_run.hpp"
#include "support/clocks.hpp"

namespace uflab {

/// Counts the CPU time of the calling thread and its OpenMP team, and of no other thread.
class TeamClock final : public RunClock {
 public:
  explicit TeamClock(int threads) {
    if (threads == 1) {
      clocks_.push_back(CLOCK_THREAD_CPUTIME_ID);
    } else {
      // Later teams of this size, started by this thread, reuse the same threads.
#pragma omp parallel num_threads(threads)
      {
        clockid_t clock{};
        pthread_getcpuclockid(pthread_self(), &clock);
#pragma omp critical
        clocks_.push_back(clock);
      }
    }
    start_ = total();
    wall_.restart();
  }

  double seconds() const override { return wall_.seconds(); }
  double cpu_seconds() const override { return total() - start_; }

 private:
  double total() const {
    double sum = 0;
    for (const clockid_t clock : clocks_) sum += read_clock(clock);
    return sum;
  }

  std::vector<clockid_t> clocks_;
  double start_ = 0;
  Stopwatch wall_;
};

}  // namespace uflab

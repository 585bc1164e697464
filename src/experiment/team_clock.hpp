#pragma once

#include <pthread.h>

#include <ctime>
#include <vector>

namespace uflab {

/// The CPU time of the calling thread and its OpenMP team, and of no other thread of the process.
class TeamClock {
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
  }

  double seconds() const { return total() - start_; }

 private:
  double total() const {
    double sum = 0;
    for (const clockid_t clock : clocks_) {
      timespec time{};
      clock_gettime(clock, &time);
      sum += static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
    }
    return sum;
  }

  std::vector<clockid_t> clocks_;
  double start_ = 0;
};

}  // namespace uflab

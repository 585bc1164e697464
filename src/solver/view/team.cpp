#include "solver/view/team.hpp"

#include <omp.h>

#include <chrono>
#include <exception>
#include <utility>
#include <vector>

#include "uflab/algorithm.hpp"

namespace uflab {

Team::Team(int threads, StopCheck should_stop) : threads_(threads) {
  stop_->ask_run = std::move(should_stop);
}

bool Team::should_stop() const {
  if (stop_->ask_run && std::this_thread::get_id() == stop_->owner && stop_->ask_run())
    stop_->stopped = true;
  return stop_->stopped;
}

Team Team::alone() const {
  Team team = *this;
  team.threads_ = 1;
  return team;
}

void Team::run(int count, const std::function<void(int, int)>& task) const {
  if (threads_ == 1 || count == 1) {
    for (int k = 0; k < count; ++k) task(k, 0);
    return;
  }
  std::vector<std::exception_ptr> failures(count);
  std::atomic<int> next = 0;
  std::atomic<int> done = 0;
#pragma omp parallel num_threads(threads_)
  {
    const int thread = omp_get_thread_num();
    for (int k = next++; k < count; k = next++, ++done) {
      try {
        task(k, thread);
      } catch (...) {
        failures[k] = std::current_exception();
      }
    }
    // The others learn of a stop only through this thread, so it keeps asking while it waits.
    // Most waits are short, and on a busy machine a thread that yields loses milliseconds.
    for (int spins = 0; thread == 0 && done < count && !should_stop(); ++spins) {
      if (spins > 20'000) std::this_thread::sleep_for(std::chrono::microseconds(200));
    }
  }
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

Team team_of(RunContext& run) {
  return Team(run.threads(), [&run] { return run.should_stop(); });
}

}  // namespace uflab

#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <thread>

namespace uflab {

class RunContext;

using StopCheck = std::function<bool()>;

/// The threads of a run. Any of them may ask the team whether to stop, though only the thread that
/// made it asks the run.
class Team {
 public:
  explicit Team(int threads = 1, StopCheck should_stop = {});

  int threads() const { return threads_; }
  bool should_stop() const;

  /// The team for what a task does by itself.
  Team alone() const;

  /// Calls `task` with 0 to `count` - 1 and the number of its thread, in no fixed order. It throws
  /// what the first task to fail threw.
  void run(int count, const std::function<void(int task, int thread)>& task) const;

 private:
  struct Stop {
    StopCheck ask_run;
    std::thread::id owner = std::this_thread::get_id();
    std::atomic<bool> stopped = false;
  };

  int threads_;
  std::shared_ptr<Stop> stop_ = std::make_shared<Stop>();
};

Team team_of(RunContext& run);

}  // namespace uflab

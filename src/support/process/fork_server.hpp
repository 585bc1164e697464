#pragma once

#include <sys/types.h>

#include <functional>
#include <mutex>

#include "support/process/channel.hpp"

namespace uflab {

/// A process isn't safe to fork once it has threads or MPI. So a rank first forks this copy of
/// itself, which later forks the worker processes on request. All of them die with the rank.
/// Any thread may call it.
class ForkServer {
 public:
  /// What each child does before it exits. The channel leads to the caller of `start`.
  using Main = std::function<void(Channel&)>;

  struct Started {
    /// No other process gets this id before `end` is called.
    pid_t id;
    Channel channel;
  };

  explicit ForkServer(const Main& main);
  ~ForkServer();
  ForkServer(const ForkServer&) = delete;
  ForkServer& operator=(const ForkServer&) = delete;

  /// This and `end` throw if the server has been killed. If it hangs, they stop the job first.
  Started start();

  /// Kills the child if it still lives, and returns its status in the form that `waitpid` gives.
  int end(pid_t child);

 private:
  int ask(pid_t request, int enclosed);

  std::mutex mutex_;
  Channel channel_;
  pid_t process_ = 0;
};

}  // namespace uflab

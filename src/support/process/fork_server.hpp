#pragma once

#include <sys/types.h>

#include <functional>
#include <mutex>
#include <optional>

#include "support/process/channel.hpp"

namespace uflab {

/// A copy of the program from before it had threads or MPI, which isn't safe to fork afterwards. It
/// forks the processes that compute. They and it die with the rank. Any thread may call it.
class ForkServer {
 public:
  /// Each child calls `work` with the socket that `start` was given, and then exits.
  explicit ForkServer(const std::function<void(const Channel&)>& work);
  ~ForkServer();
  ForkServer(const ForkServer&) = delete;
  ForkServer& operator=(const ForkServer&) = delete;

  /// The id stays the child's until `end`. Both throw if the nursery is gone.
  pid_t start(const Channel& socket);

  /// Kills the child if it still lives, and returns its wait status.
  int end(pid_t child);

 private:
  int answer() const;

  std::mutex mutex_;
  std::optional<Channel> socket_;
  pid_t process_ = 0;
};

}  // namespace uflab

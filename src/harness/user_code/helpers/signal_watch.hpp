#pragma once

#include <unistd.h>

#include <array>
#include <atomic>
#include <csignal>

#include "support/process/stop.hpp"

namespace uflab {

/// Notes the stop signals that other processes send to this one, whatever the user's code then does
/// about them. Those that the code or its processes send are its own affair.
class SignalWatch {
 public:
  /// From now on, they are noted here. Processes that this one forks note nothing.
  static void start(std::atomic<int>& noted) {
    noted_ = &noted;
    process_ = getpid();
  }

  /// Puts the watch in front of the signal's present handler.
  static void intercept(int signal) {
    struct sigaction action {};
    sigaction(signal, nullptr, &action);
    if (!is_stop_signal(signal) || action.sa_handler == SIG_IGN ||
        (action.sa_flags & SA_SIGINFO) != 0)
      return;
    handlers_[signal] = action.sa_handler;
    action.sa_sigaction = handle;
    action.sa_flags |= SA_SIGINFO;
    sigaction(signal, &action, nullptr);
  }

 private:
  static void handle(int signal, siginfo_t* info, void* /*context*/) {
    // A library that has borrowed the signal may call this function, or put it back, as a plain
    // one.
    struct sigaction action {};
    sigaction(signal, nullptr, &action);
    const bool has_info = action.sa_sigaction == handle && (action.sa_flags & SA_SIGINFO) != 0;
    // The keeper has a session of its own, which all that the user's code starts belongs to.
    const bool is_from_within = has_info && info->si_pid > 0 && getsid(info->si_pid) == getsid(0);
    if (getpid() == process_ && !is_from_within) *noted_ = signal;
    if (handlers_[signal] != SIG_DFL) return handlers_[signal](signal);
    std::signal(signal, SIG_DFL);
    std::raise(signal);
  }

  static inline std::atomic<int>* noted_ = nullptr;
  static inline pid_t process_ = 0;
  static inline std::array<void (*)(int), NSIG> handlers_{};
};

}  // namespace uflab

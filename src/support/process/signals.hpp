#pragma once

#include <dlfcn.h>

#include <atomic>
#include <csignal>

namespace uflab {

/// Becomes true on a signal that asks a job to end, once `catch_stop_signals` has been called.
inline std::atomic<bool> stop_signalled = false;

/// As nohup asks.
inline bool hang_up_is_ignored() {
  struct sigaction action {};
  sigaction(SIGHUP, nullptr, &action);
  if (action.sa_handler != SIG_IGN && action.sa_handler != SIG_DFL) {
    // UCX, which some MPIs link, has taken the signal before main. This gives it back as it was.
    if (void* give_back = dlsym(RTLD_DEFAULT, "ucs_debug_disable_signal"))
      reinterpret_cast<void (*)(int)>(give_back)(SIGHUP);
    sigaction(SIGHUP, nullptr, &action);
  }
  return action.sa_handler == SIG_IGN;
}

inline void catch_stop_signals(void (*handler)(int) = [](int /*signal*/) {
  stop_signalled = true;
}) {
  struct sigaction action {};
  action.sa_handler = handler;
  action.sa_flags = SA_RESTART;
  for (const int signal : {SIGUSR1, SIGUSR2, SIGTERM, SIGINT, SIGXCPU})
    sigaction(signal, &action, nullptr);
  // Asked once, because afterwards the handler is ours.
  static const bool ignored = hang_up_is_ignored();
  if (!ignored) sigaction(SIGHUP, &action, nullptr);
}

/// A file-size limit or a closed log then gives an error that can be handled, and doesn't kill.
inline void ignore_output_signals() {
  for (const int signal : {SIGXFSZ, SIGPIPE}) std::signal(signal, SIG_IGN);
}

}  // namespace uflab

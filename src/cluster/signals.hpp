#pragma once

#include <atomic>
#include <csignal>

namespace uflab {

/// Becomes true on SIGUSR1, SIGTERM or SIGINT, once `catch_stop_signals` has been called.
inline std::atomic<bool> stop_signalled = false;

inline void catch_stop_signals() {
  struct sigaction action {};
  action.sa_handler = [](int /*signal*/) { stop_signalled = true; };
  action.sa_flags = SA_RESTART;
  for (const int signal : {SIGUSR1, SIGTERM, SIGINT}) sigaction(signal, &action, nullptr);
}

/// A file-size limit or a closed log then gives an error that can be handled, and doesn't kill.
inline void ignore_output_signals() {
  for (const int signal : {SIGXFSZ, SIGPIPE}) std::signal(signal, SIG_IGN);
}

}  // namespace uflab

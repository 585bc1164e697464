#pragma once

// A process has one state that says whether it has been asked to stop. A signal, a stop file or
// another rank sets it, and nothing clears it. Each process below a rank passes a stop signal on to
// the one above, so the rank's state is that of them all.

#include <algorithm>
#include <array>
#include <atomic>
#include <csignal>
#include <filesystem>
#include <stdexcept>

namespace uflab {

/// The signals that schedulers and terminals send to end a job.
inline constexpr std::array stop_signals{SIGUSR1, SIGUSR2, SIGTERM, SIGINT, SIGXCPU, SIGHUP};

inline bool is_stop_signal(int signal) { return std::ranges::count(stop_signals, signal) > 0; }

/// The state itself, for signal handlers and for the solver, which looks at nothing but a flag.
inline std::atomic<bool> stop_flag = false;

/// Returns the state, after a look for the stop file if the last one was half a second ago.
bool stop_requested();

/// From now on, the existence of this file asks the process to stop. It may be empty, for none.
void watch_stop_file(const std::filesystem::path& file);

/// From now on, the stop signals ask the process to stop.
void catch_stop_signals(void (*handler)(int) = [](int /*signal*/) { stop_flag = true; });

/// A file-size limit or a closed log then gives an error that can be handled, and doesn't kill.
void ignore_output_signals();

/// Thrown by work that gives up because the process has to stop.
struct Stopped : std::runtime_error {
  Stopped() : std::runtime_error("it was interrupted") {}
};

}  // namespace uflab

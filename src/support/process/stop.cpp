#include "support/process/stop.hpp"

#include <dlfcn.h>

#include <csignal>
#include <mutex>
#include <optional>

#include "support/clocks.hpp"

namespace uflab {
namespace {

std::mutex stop_file_mutex;
std::filesystem::path stop_file;
std::optional<Stopwatch> since_look;

// Under nohup, SIGHUP is ignored and must stay so.
bool hang_up_is_ignored() {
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

}  // namespace

bool stop_requested() {
  // One thread's look is enough, and the others mustn't wait for a slow file system.
  const std::unique_lock lock(stop_file_mutex, std::try_to_lock);
  if (lock && !stop_file.empty() && (!since_look || since_look->seconds() > 0.5)) {
    since_look.emplace();
    if (std::error_code error; exists(stop_file, error)) stop_flag = true;
  }
  return stop_flag;
}

void watch_stop_file(const std::filesystem::path& file) {
  const std::lock_guard lock(stop_file_mutex);
  stop_file = file;
}

void catch_stop_signals(void (*handler)(int)) {
  struct sigaction action {};
  action.sa_handler = handler;
  action.sa_flags = SA_RESTART;
  // This is asked only once, because afterwards the handler is ours.
  static const bool ignores_hang_up = hang_up_is_ignored();
  for (const int signal : stop_signals) {
    if (signal != SIGHUP || !ignores_hang_up) sigaction(signal, &action, nullptr);
  }
}

void ignore_output_signals() {
  for (const int signal : {SIGXFSZ, SIGPIPE}) std::signal(signal, SIG_IGN);
}

}  // namespace uflab

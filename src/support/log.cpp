#include "support/log.hpp"

#include <atomic>
#include <cerrno>
#include <cstdio>
#include <mutex>
#include <set>
#include <string>
#include <system_error>
#include <utility>

#include "support/error.hpp"

namespace uflab {
namespace {

std::atomic<bool> status_shown = false;
thread_local std::string* captured_text = nullptr;

// A log that can't be written, on a full disk say, must not end the job.
void write(const std::string& text, bool is_status) {
  if (captured_text != nullptr) {
    *captured_text += text;
    return;
  }
  const std::string line = (status_shown.exchange(is_status) ? "\r\033[K" : "") + text;
  std::fwrite(line.data(), 1, line.size(), stderr);
}

}  // namespace

void print(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw std::system_error(errno, std::generic_category(), "can't write to standard output");
  }
}

void log_line(std::string_view message) { write(fmt::format("uflab: {}\n", message), false); }
void log_warning(std::string_view message) { log_line(fmt::format("warning: {}", message)); }
void log_error(std::string_view message) { log_line(fmt::format("error: {}", message)); }
void log_status(std::string_view status) { write(std::string(status), true); }
void clear_status() { write("", false); }

LogCapture::LogCapture() : outer_(std::exchange(captured_text, &text_)) {}
LogCapture::~LogCapture() { captured_text = outer_; }

void warn_once(const std::string& message) {
  static std::mutex mutex;
  static std::set<std::string> said;
  const std::lock_guard lock(mutex);
  if (said.insert(message).second) log_warning(message);
}

int report_exception() {
  try {
    throw;
  } catch (const InputError& error) {
    log_error(error.what());
    return exit_bad_input;
  } catch (const std::bad_alloc&) {
    log_error("out of memory");
  } catch (const std::exception& error) {
    log_error(error.what());
  }
  return exit_failed;
}

}  // namespace uflab

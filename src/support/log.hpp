#pragma once

#include <string>
#include <string_view>

namespace uflab {

/// Writes results to standard output. Throws if they don't all arrive, as on a full disk.
void print(std::string_view text);

/// Writes "uflab: MESSAGE" to standard error as one line, over any status line.
void log_line(std::string_view message);
void log_warning(std::string_view message);
void log_error(std::string_view message);

/// Logs a warning, unless this process has logged the same one before.
void warn_once(const std::string& message);

/// Logs the exception being handled, and returns its exit status.
int report_exception();

/// Shows a line on the terminal that the next message replaces.
void log_status(std::string_view status);
void clear_status();

/// While one lives, it collects what its thread logs, and standard error gets none of that.
class LogCapture {
 public:
  LogCapture();
  ~LogCapture();
  LogCapture(const LogCapture&) = delete;
  LogCapture& operator=(const LogCapture&) = delete;

  const std::string& text() const { return text_; }

 private:
  std::string text_;
  std::string* outer_;
};

}  // namespace uflab

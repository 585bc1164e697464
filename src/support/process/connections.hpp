#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>

#include "support/descriptor.hpp"

namespace uflab {

/// The two ends of a link to a child process. Both are closed on exec, so a child gets only the one
/// that it is given.
struct Connection {
  Descriptor ours;
  Descriptor theirs;
};

/// Both ends can be read and written, as a Channel needs.
Connection socket_connection();

/// We read what the child writes.
Connection pipe_connection();

/// Like a pipe, but a terminal if one can be had. Most programs buffer their output unless it goes
/// to a terminal, which would make their solutions look late, or lose them.
Connection terminal_connection();

/// Whether reading would return at once, after waiting at most this long or until a signal.
bool is_readable(const Descriptor& source, int milliseconds = 0);

/// Returns what has arrived, and waits only if nothing has. At the end of the stream it closes
/// `source`. The thread's next call overwrites the text.
std::string_view read_some(Descriptor& source);

/// Cuts a stream into lines, and drops those that are longer than a limit.
class LineSplitter {
 public:
  using OnLine = std::function<void(std::string_view)>;

  explicit LineSplitter(std::size_t max_bytes) : max_bytes_(max_bytes) {}

  void add(std::string_view text, const OnLine& on_line);
  bool has_dropped() const { return has_dropped_; }

 private:
  std::size_t max_bytes_;
  std::string line_;
  bool is_too_long_ = false;
  bool has_dropped_ = false;
};

}  // namespace uflab

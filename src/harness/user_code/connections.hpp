#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>

#include "support/descriptor.hpp"

namespace uflab {

/// No child inherits either end by accident.
struct Connection {
  Descriptor ours;
  Descriptor theirs;
};

Connection socket_connection();

/// We read what they write.
Connection pipe_connection();

/// As a pipe, but a terminal if one can be had. Most programs hold their output back unless it goes
/// to one, which would make their solutions look late, or lose them.
Connection terminal_connection();

/// A file in memory, which is gone with its last user.
Descriptor memory_file(std::size_t bytes);

/// What has arrived, without waiting for more than its first byte. At the end, it closes `source`.
/// The thread's next call overwrites the text.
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

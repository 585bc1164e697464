#pragma once

#include <poll.h>

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "support/process/connections.hpp"

namespace uflab {

/// The two named pipes over which a program has its solutions evaluated. docs/any-program.md has
/// the protocol.
class NamedPipes {
 public:
  explicit NamedPipes(const std::filesystem::path& folder);

  /// What to wait for before calling `exchange`.
  pollfd awaited() const;

  /// Sends more of the replies, or else passes on the requests that have arrived.
  void exchange(const LineSplitter::OnLine& on_request);

  void reply(std::string_view text);

 private:
  void send_some();

  Descriptor requests_;
  Descriptor replies_;
  LineSplitter lines_;
  std::string unsent_;
  std::size_t sent_ = 0;
};

/// Removes the first word from `text` and returns it. It is empty if there is none.
std::string_view take_word(std::string_view& text);

/// The open sites in a word of a 0 or 1 for each site. Throws std::runtime_error for another word.
std::vector<int> read_digits(std::string_view word, int sites);

/// The sites of a line such as "open 3 7 12", or none for a line of the program's own. Throws
/// std::runtime_error for a number that can't be a site.
std::vector<int> read_open_line(std::string_view line);

/// The count of a line such as "evaluations 24627", or nothing for any other line.
std::optional<std::int64_t> read_count_line(std::string_view line);

struct LogLine {
  std::string_view name;
  double value = 0;
};

/// The parts of a line such as "log diversity 0.4", or nothing for any other line.
std::optional<LogLine> read_log_line(std::string_view line);

}  // namespace uflab

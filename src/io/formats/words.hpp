#pragma once

#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "io/formats/cost_reader.hpp"

namespace uflab {

/// Splits text at blanks, and counts its lines.
class Words {
 public:
  Words(std::string_view text, std::int64_t line, bool split_at_commas) : rest_(text), line_(line) {
    for (const unsigned char blank : std::string_view(" \t\n\f\v;\"")) blank_[blank] = true;
    blank_[','] = split_at_commas;
  }

  /// Returns the next word, or an empty one at the end.
  std::string_view next() {
    std::int64_t line = line_;
    const std::size_t start = skip_blanks(0, line);
    std::size_t end = start;
    while (end < rest_.size() && !is_blank(end)) ++end;
    if (end > start) line_ = line;
    const std::string_view word = rest_.substr(start, end - start);
    rest_.remove_prefix(end);
    return word;
  }

  /// Appends up to `most` plain costs, in one pass over their characters. Returns how many.
  std::int64_t take_plain_costs(const CostReader& reader, std::int64_t most,
                                std::vector<double>& costs) {
    std::int64_t taken = 0;
    std::size_t done = 0;
    for (std::int64_t line = line_; taken < most; ++taken) {
      const std::size_t start = skip_blanks(done, line);
      double cost = 0;
      const std::size_t end = start + reader.read_plain(rest_.substr(start), cost);
      if (end == start || end == rest_.size() || !is_blank(end)) break;
      costs.push_back(cost);
      done = end;
      line_ = line;
    }
    rest_.remove_prefix(done);
    return taken;
  }

  std::int64_t count_rest() const {
    std::int64_t count = 0;
    for (Words copy = *this; !copy.next().empty();) ++count;
    return count;
  }

  /// Whether the next word is on another line than the last.
  bool at_line_end() const {
    std::int64_t line = line_;
    return skip_blanks(0, line) == rest_.size() || line != line_;
  }

  void skip_line() {
    while (!at_line_end()) next();
  }

  /// The line of the last word.
  std::int64_t line() const { return line_; }
  std::size_t bytes_left() const { return rest_.size(); }

 private:
  bool is_blank(std::size_t at) const { return blank_[static_cast<unsigned char>(rest_[at])]; }

  // Returns where the next word starts, and adds the line breaks on the way to `line`.
  std::size_t skip_blanks(std::size_t at, std::int64_t& line) const {
    for (; at < rest_.size() && is_blank(at); ++at) line += rest_[at] == '\n' ? 1 : 0;
    return at;
  }

  std::string_view rest_;
  std::int64_t line_;
  std::array<bool, 256> blank_{};
};

/// Reads a whole number such as 7 or 7.0, clamped to ±1e18. Returns nothing for any other word.
inline std::optional<std::int64_t> whole_number_in(std::string_view word) {
  double value = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  if (error != std::errc() || end != word.data() + word.size() || value != std::floor(value))
    return std::nullopt;
  return static_cast<std::int64_t>(std::fmax(-1e18, std::fmin(value, 1e18)));
}

}  // namespace uflab

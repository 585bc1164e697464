#pragma once

// An algorithm's own measurements during one run.

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "support/strings.hpp"

namespace uflab {

/// A value, and how far the run had come. It has no defaults, so that a new Logbook touches none of
/// the memory that it sets aside.
struct LogEntry {
  std::int64_t iterations;
  std::int64_t evaluations;
  double seconds;
  double value;
};

/// What is kept of the values that a run has logged under one name.
struct Log {
  std::string name;
  std::vector<LogEntry> entries;
};

/// Keeps an even sample of each name's values in a fixed amount of memory: every value at first,
/// then every second one, every fourth, and so on, and always the latest.
///
/// It holds no pointers, so processes may share it. `add` changes nothing that `logs` reads until
/// its last step, so the book is whole even if the process that writes it is killed.
class Logbook {
 public:
  static constexpr std::size_t max_names = 32;
  static constexpr std::size_t max_name_bytes = 48;
  static constexpr std::size_t max_entries = 512;

  Logbook();

  /// Throws std::invalid_argument for a name that is unfit, or one too many.
  void add(std::string_view name, const LogEntry& entry) {
    const std::size_t page = page_for(name);
    const std::uint64_t number = headings_[page].added.load(std::memory_order_relaxed);
    if (number % stride(number) == 0) pages_[page].sample[number % slots] = entry;
    pages_[page].latest[number % 2] = entry;
    headings_[page].added.store(number + 1, std::memory_order_release);
  }

  /// The names come in the order of their first use.
  std::vector<Log> logs() const {
    std::vector<Log> logs;
    for (std::size_t page = 0; page < max_names; ++page) {
      const std::uint64_t added = headings_[page].added.load(std::memory_order_acquire);
      if (added == 0) break;
      const std::uint64_t step = stride(added);
      const std::uint64_t last = added - 1;
      Log& log = logs.emplace_back(Log{std::string(headings_[page].name()), {}});
      for (std::uint64_t k = 0; k <= last / step; ++k)
        log.entries.push_back(pages_[page].sample[k * step % slots]);
      if (last % step != 0) log.entries.push_back(pages_[page].latest[last % 2]);
    }
    return logs;
  }

 private:
  /// Value number n goes to slot n mod `slots`. That is odd and a stride is a power of two, so the
  /// first `slots` multiples of a stride all have different slots. When the stride doubles, new
  /// values therefore land on just those that have dropped out, and nothing has to be moved.
  static constexpr std::size_t slots = max_entries - 1;
  static_assert(slots % 2 == 1);

  struct Heading {
    std::array<char, max_name_bytes> letters = {};
    std::size_t length = 0;
    std::atomic<std::uint64_t> added = 0;

    std::string_view name() const { return {letters.data(), std::min(length, max_name_bytes)}; }
  };

  struct Page {
    std::array<LogEntry, slots> sample;
    /// The two take turns, so that one is whole while the other is being written.
    std::array<LogEntry, 2> latest;
  };

  /// After this many values, the sample has those whose numbers are multiples of the stride.
  static std::uint64_t stride(std::uint64_t added) { return std::bit_ceil(added / slots + 1); }

  std::size_t page_for(std::string_view name) {
    for (std::size_t page = 0; page < max_names; ++page) {
      Heading& heading = headings_[page];
      if (heading.added.load(std::memory_order_relaxed) == 0) {
        check_name(name);
        heading.length = name.copy(heading.letters.data(), max_name_bytes);
      }
      if (heading.name() == name) return page;
    }
    check_name(name);
    throw std::invalid_argument("can't log \"" + std::string(name) + "\": a run may log only " +
                                std::to_string(max_names) + " names");
  }

  static void check_name(std::string_view name) {
    if (has_control_character(name))
      throw std::invalid_argument("a name to log can't hold a control character");
    if (name.empty() || name.size() > max_name_bytes) {
      throw std::invalid_argument("a name to log must have 1 to " + std::to_string(max_name_bytes) +
                                  " bytes, not " + std::to_string(name.size()));
    }
  }

  std::array<Heading, max_names> headings_;
  std::array<Page, max_names> pages_;
};

// If it were defaulted within the class, `Logbook{}` would fill the pages with zeros.
inline Logbook::Logbook() = default;

}  // namespace uflab

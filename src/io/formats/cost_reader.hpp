#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "support/strings.hpp"

namespace uflab {

/// True for anything that CostReader takes for a number, whatever its sign or size.
bool looks_like_number(std::string_view cell);

/// Whether the cell is a database's or a program's word for no value, such as NULL.
inline bool is_missing(std::string_view cell) {
  if (cell.empty() || (cell[0] >= '0' && cell[0] <= '9')) return false;
  const std::string word = lower(cell);
  return word == "null" || word == "na" || word == "n/a" || word == "#n/a" || word == "nan";
}

/// The two numbers in a cell such as "POINT (10.1 50.2)" or "(50.2, 10.1)".
std::optional<std::array<std::string_view, 2>> split_point(std::string_view cell);

/// Reads the numbers of one file. A cell such as 1,234 or 1.234 is ambiguous: its mark may be
/// decimal or may group thousands. `finish` settles these cells by the file's other numbers, or
/// else by the rules under "Text and numbers" in docs/instances.md.
class CostReader {
 public:
  /// The usual decimal mark is a comma between semicolons, and otherwise a point.
  CostReader(std::string source, char delimiter);

  /// Appends a cost, or infinity for "inf". Throws InputError for anything else.
  void append(std::vector<double>& costs, std::string_view cell, std::int64_t line,
              std::string_view noun = "cost") {
    double value = 0;
    const bool is_plain = !cell.empty() && read_plain(cell, value) == cell.size();
    costs.push_back(is_plain ? value : read_cost(costs, cell, line, noun));
  }

  /// In a table, an empty cell is a pair that can't be used, or a capacity with no limit.
  void append_or_infinity(std::vector<double>& costs, std::string_view cell, std::int64_t line) {
    if (cell.empty()) return costs.push_back(HUGE_VAL);
    append(costs, cell, line);
  }

  /// Appends a finite number of any sign.
  void append_coordinate(std::vector<double>& values, std::string_view cell, std::int64_t line);

  /// Reads degrees between `least` and `most`. They may end in a letter of `compass`, such as "NS",
  /// whose second letter negates them. Their mark is always decimal, which helps `finish`.
  double read_degrees(std::string_view cell, std::int64_t line, std::string_view noun,
                      std::string_view compass, double least, double most);

  double read_latitude(std::string_view cell, std::int64_t line) {
    return read_degrees(cell, line, "latitude", "NS", -90, 90);
  }
  /// Longitudes go from -180 to 180, or from 0 to 360. A file that does both has a mistake.
  double read_longitude(std::string_view cell, std::int64_t line);

  /// The fast path, for up to 15 digits with at most the known decimal mark. Returns the length of
  /// such a number at the start of `text`, or 0 if there is none.
  std::size_t read_plain(std::string_view text, double& value) const {
    static constexpr std::array<double, 16> powers{1,   1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                   1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    std::uint64_t digits = 0;
    std::size_t end = 0;
    const auto take_digits = [&] {
      for (; end < text.size() && text[end] >= '0' && text[end] <= '9'; ++end)
        digits = digits * 10 + (text[end] - '0');
    };
    take_digits();
    std::size_t decimals = 0;
    if (end > 0 && end < text.size() && text[end] == decimal_mark_) {
      const std::size_t first_decimal = ++end;
      take_digits();
      decimals = end - first_decimal;
    }
    if (end > 15) return 0;
    // Both operands are exact, so the quotient is rounded correctly.
    value = static_cast<double>(static_cast<std::int64_t>(digits)) / powers[decimals];
    return end;
  }

  /// Throws InputError if an earlier cell showed the other mark.
  void learn_decimal_mark(char mark, std::string_view cell, std::int64_t line);

  /// Takes the decimal mark of other numbers of the same file, if these show none themselves.
  void lean_on(const CostReader& other) { degrees_mark_ = other.decimal_mark_; }

  /// Corrects the ambiguous numbers in place, so the vectors that hold them must still exist.
  void finish(std::vector<std::string>& notices);

 private:
  struct Cell {
    std::string text;
    std::int64_t line = 0;
  };
  struct Ambiguity {
    std::vector<double>* costs;
    std::size_t index;
    char mark;
  };

  double read_cost(std::vector<double>& costs, std::string_view cell, std::int64_t line,
                   std::string_view noun);
  double read(std::vector<double>& values, std::string_view cell, std::int64_t line,
              std::string_view noun);
  bool read_ambiguous(std::vector<double>& values, std::string_view cell, double& value);
  double read_unusual(std::vector<double>& costs, std::string_view cell, std::int64_t line,
                      std::string_view noun);

  std::string source_;
  char delimiter_;
  char usual_mark_;
  char decimal_mark_ = 0;
  char degrees_mark_ = 0;
  std::int64_t western_line_ = 0;
  std::int64_t far_eastern_line_ = 0;
  Cell evidence_;
  std::vector<Ambiguity> ambiguities_;
  Cell first_ambiguous_;
  std::optional<Cell> first_with_other_mark_;
};

}  // namespace uflab

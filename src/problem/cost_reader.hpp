#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace uflab {

/// True for anything that CostReader takes for a number, whatever its sign or size.
bool looks_like_number(std::string_view cell);

/// Reads the costs of one file. In 1,234 or 1.234 the mark may be decimal or may group thousands,
/// so the file's other numbers settle such cells. Failing that, the usual mark is decimal, with a
/// notice, and the other is refused.
class CostReader {
 public:
  /// `usual_mark` is the decimal mark that the file's delimiter implies.
  CostReader(std::string source, char usual_mark);

  /// Appends a cost, or infinity for "inf". Throws InputError for anything else.
  void append(std::vector<double>& costs, std::string_view cell, std::int64_t line);

  /// Settles the cells that were in doubt, in the vectors that they were appended to.
  void finish(std::vector<std::string>& notices);

 private:
  struct Cell {
    std::string text;
    std::int64_t line = 0;
  };
  struct Doubt {
    std::vector<double>* costs;
    std::size_t index;
    char mark;
  };

  double read_unusual(std::vector<double>& costs, std::string_view cell, std::int64_t line);
  void learn_decimal_mark(char mark, std::string_view cell, std::int64_t line);

  std::string source_;
  char usual_mark_;
  char decimal_mark_ = 0;
  Cell evidence_;
  std::vector<Doubt> doubts_;
  Cell first_doubt_;
  std::optional<Cell> first_unusual_doubt_;
};

}  // namespace uflab

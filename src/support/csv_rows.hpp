#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace uflab {

/// Splits delimited text into rows of trimmed cells. A quoted cell may hold delimiters, line breaks
/// and doubled quotes.
class Rows {
 public:
  static constexpr std::size_t all_cells = std::string_view::npos;

  Rows(std::string_view text, char delimiter, std::int64_t first_line = 1)
      : rest_(text), delimiter_(delimiter), next_line_(first_line) {}

  /// Moves to the next row that isn't empty. False at the end. It may leave out the cells after the
  /// first `wanted`, which is much quicker.
  bool next(std::size_t wanted = all_cells);

  /// Views into the text: quotes within a cell are still doubled.
  const std::vector<std::string_view>& cells() const { return cells_; }

  /// The number of cells up to the last one that isn't empty.
  std::size_t width() const { return width_; }

  /// How many rows of empty cells the last move has passed over. Blank lines aren't rows.
  std::size_t rows_skipped() const { return rows_skipped_; }

  std::int64_t line() const { return line_; }
  std::string_view rest() const { return rest_; }
  char delimiter() const { return delimiter_; }
  bool has_broken_quote() const { return broken_quote_; }

 private:
  bool read_plain_row();
  bool skip_line();
  std::string_view read_quoted();
  std::string_view read_to_delimiter();

  std::string_view rest_;
  char delimiter_;
  std::vector<std::string_view> cells_;
  std::size_t width_ = 0;
  std::size_t rows_skipped_ = 0;
  std::int64_t line_ = 0;
  std::int64_t next_line_;
  bool broken_quote_ = false;
};

/// A cell as a name: doubled quotes made single, and line breaks made spaces.
std::string cell_text(std::string_view cell);

}  // namespace uflab

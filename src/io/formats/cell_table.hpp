#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/formats/formats.hpp"
#include "support/csv_rows.hpp"

namespace uflab {

/// A header, and a cursor over the rows under it. A copy moves on its own.
class CellTable {
 public:
  /// `header` stands on the header row.
  CellTable(Rows header, std::string source, bool header_in_doubt = false);

  /// Moves to the next row. False at the end. Throws InputError for a row of another width.
  bool next();

  /// There are no more rows than this to come.
  std::size_t most_rows_left() const;

  std::size_t width() const { return headings_.size(); }
  std::string heading(std::size_t column) const { return cell_text(headings_[column]); }
  std::string_view cell(std::size_t column) const {
    return turned_ ? turned_->cells[column * turned_->height + row_] : rows_.cells()[column];
  }

  /// Where a cell of this row is in the file.
  std::int64_t line(std::size_t column) const {
    return turned_ ? turned_->lines[column] : rows_.line();
  }
  std::int64_t heading_line(std::size_t column) const {
    return turned_ ? turned_->lines[column] : header_line_;
  }
  std::string place(std::size_t column = 0) const;
  std::string heading_place(std::size_t column = 0) const;

  /// The header has numbers, and the title above it is as wide, so that could be the header.
  bool header_in_doubt() const { return header_in_doubt_; }

  const std::string& source() const { return source_; }
  char delimiter() const { return rows_.delimiter(); }

  /// The rows that are left as columns, and these columns as rows. The first has the headings.
  CellTable turned(const std::vector<std::size_t>& columns) const;

  /// What the file's author would call a column, and a row.
  const char* column_word() const { return turned_ ? "row" : "column"; }
  const char* row_word() const { return turned_ ? "column" : "row"; }

 private:
  struct Turned {
    std::vector<std::string_view> cells;
    std::vector<std::int64_t> lines;
    std::size_t height = 0;
  };

  void check_quotes() const;

  Rows rows_;
  std::string source_;
  std::vector<std::string_view> headings_;
  std::int64_t header_line_;
  bool header_in_doubt_;
  std::shared_ptr<const Turned> turned_;
  std::size_t row_ = 0;
};

/// Finds the delimiter, and the header below any titles. Nothing if the text has no header row.
std::optional<CellTable> find_table(const Source& source);

/// For a file that must be a table. Throws InputError, with `example` as a header that would do.
CellTable require_table(const Source& source, std::string_view example);

}  // namespace uflab

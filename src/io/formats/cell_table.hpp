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

/// A table's header, and a cursor over the rows under it. Each copy has its own cursor.
class CellTable {
 public:
  /// `header` must be positioned on the header row.
  CellTable(Rows header, std::string source, bool header_in_doubt = false);

  /// Moves to the next row. False at the end. Throws InputError for a row of another width.
  bool next();

  /// An upper bound on the number of rows that are left.
  std::size_t most_rows_left() const;

  std::size_t width() const { return headings_.size(); }
  std::string heading(std::size_t column) const { return cell_text(headings_[column]); }
  std::string_view cell(std::size_t column) const {
    return transposed_ ? transposed_->cells[column * transposed_->height + row_]
                       : rows_.cells()[column];
  }

  /// A cell's line in the file. It depends on the column only in a transposed table.
  std::int64_t line(std::size_t column) const {
    return transposed_ ? transposed_->lines[column] : rows_.line();
  }
  std::int64_t heading_line(std::size_t column) const {
    return transposed_ ? transposed_->lines[column] : header_line_;
  }
  std::string place(std::size_t column = 0) const;
  std::string heading_place(std::size_t column = 0) const;

  /// True if the header may really be a row of data, and the title above it the real header.
  bool header_in_doubt() const { return header_in_doubt_; }

  const std::string& source() const { return source_; }
  char delimiter() const { return rows_.delimiter(); }

  /// Turns the given columns into rows. The first of them supplies the new headings.
  CellTable transposed(const std::vector<std::size_t>& columns) const;

  /// What the file's author would call a column, and a row.
  const char* column_word() const { return transposed_ ? "row" : "column"; }
  const char* row_word() const { return transposed_ ? "column" : "row"; }

 private:
  struct Transposed {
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
  std::shared_ptr<const Transposed> transposed_;
  std::size_t row_ = 0;
};

/// Finds the delimiter, and the header below any titles. Nothing if the text has no header row.
std::optional<CellTable> find_table(const Source& source);

/// For a file that must be a table. Throws InputError, with `example` as a header that would do.
CellTable require_table(const Source& source, std::string_view example);

}  // namespace uflab

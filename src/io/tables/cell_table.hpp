#pragma once

#include <memory>

#include "io/formats/formats.hpp"
#include "io/formats/parsing.hpp"
#include "support/csv_rows.hpp"

namespace uflab {

/// A table's header, and a cursor over the rows under it. Each copy has its own cursor.
class CellTable {
 public:
  /// `rows` is on the header. If there is none, it is before the first row, and headings are empty.
  CellTable(Rows rows, Source source);

  /// Moves to the next row. False at the end. Throws for a row of another width. Only the `wanted`
  /// first cells may then be asked for.
  bool next(std::size_t wanted = Rows::all_cells);

  /// An upper bound on the number of rows that are left.
  std::size_t most_rows_left() const;

  std::size_t width() const { return headings_.size(); }
  std::string heading(std::size_t column) const { return cell_text(headings_[column]); }
  std::string_view cell(std::size_t column) const {
    return turned_ ? turned_->cells[column * turned_->height + row_] : rows_.cells()[column];
  }
  /// The row's number from 0, as pandas counts. In a turned table, it is the file's column's.
  std::size_t row() const { return row_; }

  /// A cell's line in the file. It depends on the column only in a turned table.
  std::int64_t line(std::size_t column = 0) const {
    return turned_ ? turned_->lines[column] : rows_.line();
  }
  std::int64_t heading_line(std::size_t column = 0) const {
    return turned_ ? turned_->lines[column] : header_line_;
  }
  std::int64_t heading_row(std::size_t column) const { return turned_->rows[column]; }
  std::string place(std::size_t column = 0) const;
  std::string heading_place(std::size_t column = 0) const;

  /// How an option refers to a column or to this row by its position: "column:3" or "line:7".
  std::string column_address(std::size_t column) const;
  std::string row_address() const;
  /// The column's heading if no other has it, and otherwise its address.
  std::string handle(std::size_t column) const;
  /// Such as "the columns 'Area', 'Size'".
  std::string called(const std::vector<std::size_t>& columns) const;

  const Source& source() const { return source_; }
  char delimiter() const { return rows_.delimiter(); }

  /// The table with its rows as columns, under the cells of the column `labels` as headings. The
  /// first column has the old headings.
  CellTable turned(std::optional<std::size_t> labels) const;
  bool is_turned() const { return turned_ != nullptr; }

  /// What the file's author would call a column, and a row.
  const char* column_word() const { return turned_ ? "row" : "column"; }
  const char* row_word() const { return turned_ ? "column" : "row"; }
  const char* layout_name() const { return turned_ ? "customers-as-rows" : "sites-as-rows"; }

 private:
  struct Turned {
    std::vector<std::string_view> cells;
    std::vector<std::int64_t> lines;
    std::vector<std::int64_t> rows;
    std::size_t height;
  };

  Rows rows_;
  Source source_;
  std::vector<std::string_view> headings_;
  std::int64_t header_line_;
  std::shared_ptr<const Turned> turned_;
  std::size_t row_ = -1;
};

/// Finds the delimiter, and the header below any titles. If the file `is_table` for sure, it needs
/// fewer signs, and refuses rows of which the first could be the header or data.
std::optional<CellTable> find_table(Source source, Parsing& parsing, bool is_table = false);
CellTable require_table(const Source& source, Parsing& parsing);

}  // namespace uflab

#pragma once

#include <string>
#include <vector>

#include "support/terminal.hpp"

namespace uflab {

/// A table for people to read. All its text is plain: each renderer escapes it.
struct Table {
  struct Column {
    std::string title;
    /// The columns that aren't numeric name the rows.
    bool numeric = true;
    /// A heading that neighbouring columns share.
    std::string group = {};
    /// In a window that is too narrow, such columns are left out, the rightmost first.
    bool optional = false;
    /// It has signs such as + and =, in place of numbers.
    bool signs = false;
  };
  struct Cell {
    std::string text;
    bool bold = false;
    bool italic = false;
  };
  struct Row {
    std::vector<Cell> cells;
    bool starts_group = false;
    bool is_total = false;
  };
  /// Neighbouring columns of one group, or a column that has none.
  struct Span {
    std::size_t first = 0;
    std::size_t count = 0;
  };

  std::vector<Column> columns;
  std::vector<Row> rows;
  std::vector<std::string> notes;

  std::vector<Span> spans() const;
  bool has_groups() const;
};

/// The table in parts whose text is at most `width` wide, if that can be. Each repeats the columns
/// that name the rows, and has no notes.
std::vector<Table> split_table(const Table& table, std::size_t width);

/// To fit `width`, it leaves out optional columns, breaks long names and splits the table.
std::string render_text(const Table& table, std::size_t width = terminal_width());
std::string render_markdown(const Table& table);

/// Puts spaces in place of line breaks, tabs and other control characters.
std::string without_controls(std::string text);

}  // namespace uflab

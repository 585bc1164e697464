#pragma once

#include <string>
#include <vector>

namespace uflab {

/// A table for people to read. All its text is plain: each renderer escapes it.
struct Table {
  struct Column {
    std::string title;
    bool numeric = true;
  };
  struct Cell {
    std::string text;
    bool bold = false;
  };
  struct Row {
    std::vector<Cell> cells;
    bool starts_group = false;
  };

  std::vector<Column> columns;
  std::vector<Row> rows;
  std::vector<std::string> notes;
};

std::string render_text(const Table& table);
std::string render_markdown(const Table& table);
/// A whole document, which pdflatex compiles.
std::string render_latex(const Table& table);

}  // namespace uflab

#include "report/table.hpp"

#include <algorithm>
#include <cctype>

#include <fmt/format.h>

namespace uflab {
namespace {

std::string without_controls(std::string text) {
  std::ranges::replace_if(
      text, [](unsigned char letter) { return letter < ' '; }, ' ');
  return text;
}

std::string markdown_text(const std::string& text) {
  std::string escaped;
  for (const char letter : without_controls(text)) {
    if (std::string_view("\\`*_[]|~$#").find(letter) != std::string_view::npos) escaped += '\\';
    if (letter == '<' || letter == '>' || letter == '&') {
      escaped += letter == '<' ? "&lt;" : letter == '>' ? "&gt;" : "&amp;";
    } else {
      escaped += letter;
    }
  }
  return escaped;
}

}  // namespace

std::string render_text(const Table& table) {
  std::vector<Table::Row> rows(1);
  for (const Table::Column& column : table.columns) rows[0].cells.push_back({column.title});
  rows.insert(rows.end(), table.rows.begin(), table.rows.end());
  std::vector<std::size_t> widths(table.columns.size());
  for (const Table::Row& row : rows) {
    for (std::size_t k = 0; k < widths.size(); ++k) {
      const std::size_t letters =
          std::ranges::count_if(row.cells[k].text, [](char byte) { return (byte & 0xC0) != 0x80; });
      widths[k] = std::max(widths[k], letters);
    }
  }
  std::string text;
  for (const Table::Row& row : rows) {
    for (std::size_t k = 0; k < widths.size(); ++k) {
      const std::string cell = without_controls(row.cells[k].text);
      text += table.columns[k].numeric ? fmt::format("{:>{}}  ", cell, widths[k])
                                       : fmt::format("{:<{}}  ", cell, widths[k]);
    }
    text.resize(text.find_last_not_of(' ') + 1);
    text += '\n';
  }
  if (!table.notes.empty()) text += '\n';
  for (const std::string& note : table.notes) text += without_controls(note) + '\n';
  return text;
}

std::string render_markdown(const Table& table) {
  std::string text = "|";
  std::string rule = "|";
  for (const Table::Column& column : table.columns) {
    text += " " + markdown_text(column.title) + " |";
    rule += column.numeric ? "--:|" : "---|";
  }
  text += '\n' + rule + '\n';
  for (const Table::Row& row : table.rows) {
    text += '|';
    for (const Table::Cell& cell : row.cells)
      text += fmt::format(" {0}{1}{0} |", cell.bold ? "**" : "", markdown_text(cell.text));
    text += '\n';
  }
  for (const std::string& note : table.notes) text += '\n' + markdown_text(note) + '\n';
  return text;
}

}  // namespace uflab

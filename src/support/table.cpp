#include "support/table.hpp"

#include <algorithm>

#include <fmt/format.h>

namespace uflab {
namespace {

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

std::vector<Table::Span> Table::spans() const {
  std::vector<Span> all;
  for (std::size_t k = 0; k < columns.size(); ++k) {
    if (k == 0 || columns[k].group.empty() || columns[k].group != columns[k - 1].group)
      all.push_back({k, 0});
    ++all.back().count;
  }
  return all;
}

bool Table::has_groups() const {
  return std::ranges::any_of(columns, [](const Column& column) { return !column.group.empty(); });
}

std::string without_controls(std::string text) {
  std::ranges::replace_if(
      text, [](unsigned char letter) { return letter < ' '; }, ' ');
  return text;
}

std::string render_markdown(const Table& table) {
  std::string text = "|";
  std::string rule = "|";
  for (const Table::Column& column : table.columns) {
    // Markdown has no cell that spans columns.
    const std::string group = column.group.empty() ? "" : column.group + ": ";
    text += " " + markdown_text(group + column.title) + " |";
    rule += column.signs ? ":-:|" : column.numeric ? "--:|" : "---|";
  }
  text += '\n' + rule + '\n';
  for (const Table::Row& row : table.rows) {
    text += '|';
    for (const Table::Cell& cell : row.cells) {
      const char* emphasis = cell.bold ? "**" : cell.italic ? "*" : "";
      text += fmt::format(" {0}{1}{0} |", emphasis, markdown_text(cell.text));
    }
    text += '\n';
  }
  for (const std::string& note : table.notes) text += '\n' + markdown_text(note) + '\n';
  return text;
}

}  // namespace uflab

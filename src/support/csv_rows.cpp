#include "support/csv_rows.hpp"

#include <algorithm>
#include <utility>

#include "support/strings.hpp"

namespace uflab {

namespace {

std::string_view trimmed(std::string_view cell) {
  const bool tight = !cell.empty() && cell.front() > ' ' && cell.back() > ' ' &&
                     ((cell.front() | cell.back()) & 0x80) == 0;
  return tight ? cell : trim(cell);
}

}  // namespace

bool Rows::next(std::size_t wanted) {
  cells_.clear();
  rows_skipped_ = 0;
  for (width_ = 0; width_ == 0 && !rest_.empty(); ++next_line_) {
    rows_skipped_ += cells_.size() > 1 ? 1 : 0;
    cells_.clear();
    line_ = next_line_;
    if (wanted == all_cells && read_plain_row()) continue;
    for (bool more = true; more;) {
      if (cells_.size() == wanted && width_ > 0 && skip_line()) break;
      while (rest_.starts_with(' ')) rest_.remove_prefix(1);
      cells_.push_back(rest_.starts_with('"') ? read_quoted() : read_to_delimiter());
      if (!cells_.back().empty()) width_ = cells_.size();
      more = rest_.starts_with(delimiter_);
      if (!rest_.empty()) rest_.remove_prefix(1);
    }
  }
  return width_ > 0;
}

// The fast path, for a row that has no quotes and ends in a line break.
bool Rows::read_plain_row() {
  const std::string_view text = rest_;
  const char delimiter = delimiter_;
  for (std::size_t start = 0, at = 0; at < text.size() && text[at] != '"'; ++at) {
    if (text[at] != delimiter && text[at] != '\n') continue;
    const std::string_view cell = trimmed({&text[start], at - start});
    cells_.emplace_back(cell.data(), cell.size());
    start = at + 1;
    if (text[at] == delimiter) continue;
    rest_.remove_prefix(start);
    for (width_ = cells_.size(); width_ > 0 && cells_[width_ - 1].empty();) --width_;
    return true;
  }
  cells_.clear();
  return false;
}

// A quoted cell may hold a line break, so a line with quotes can't be skipped.
bool Rows::skip_line() {
  const std::string_view line = rest_.substr(0, rest_.find('\n'));
  if (line.find('"') != std::string_view::npos) return false;
  rest_.remove_prefix(std::min(line.size() + 1, rest_.size()));
  return true;
}

std::string_view Rows::read_to_delimiter() {
  std::size_t end = 0;
  while (end < rest_.size() && rest_[end] != delimiter_ && rest_[end] != '\n') ++end;
  const std::string_view cell = rest_.substr(0, end);
  rest_.remove_prefix(end);
  return trimmed(cell);
}

std::string_view Rows::read_quoted() {
  std::size_t end = rest_.find('"', 1);
  while (end != std::string_view::npos && rest_.substr(end + 1).starts_with('"')) {
    end = rest_.find('"', end + 2);
  }
  if (end == std::string_view::npos) {
    broken_quote_ = true;
    return std::exchange(rest_, {});
  }
  const std::string_view cell = rest_.substr(1, end - 1);
  next_line_ += std::count(cell.begin(), cell.end(), '\n');
  rest_.remove_prefix(end + 1);
  if (!read_to_delimiter().empty()) broken_quote_ = true;
  return trim(cell);
}

std::string cell_text(std::string_view cell) {
  if (std::ranges::none_of(cell, [](char letter) { return letter == '"' || letter == '\n'; }))
    return std::string(cell);
  std::string text;
  for (std::size_t at = 0; at < cell.size(); ++at) {
    text += cell[at] == '\n' ? ' ' : cell[at];
    if (cell.substr(at).starts_with("\"\"")) ++at;
  }
  return text;
}

}  // namespace uflab

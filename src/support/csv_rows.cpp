#include "support/csv_rows.hpp"

#include <algorithm>
#include <utility>

#include "support/strings.hpp"

namespace uflab {

bool Rows::next() {
  for (width_ = 0; width_ == 0 && !rest_.empty(); ++next_line_) {
    cells_.clear();
    line_ = next_line_;
    for (bool more = true; more;) {
      while (rest_.starts_with(' ')) rest_.remove_prefix(1);
      cells_.push_back(rest_.starts_with('"') ? read_quoted() : read_to_delimiter());
      if (!cells_.back().empty()) width_ = cells_.size();
      more = rest_.starts_with(delimiter_);
      if (!rest_.empty()) rest_.remove_prefix(1);
    }
  }
  return width_ > 0;
}

std::string_view Rows::read_to_delimiter() {
  std::size_t end = 0;
  while (end < rest_.size() && rest_[end] != delimiter_ && rest_[end] != '\n') ++end;
  const std::string_view cell = rest_.substr(0, end);
  rest_.remove_prefix(end);
  const bool tight = !cell.empty() && cell.front() > ' ' && cell.back() > ' ' &&
                     ((cell.front() | cell.back()) & 0x80) == 0;
  return tight ? cell : trim(cell);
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
  std::string text;
  for (std::size_t at = 0; at < cell.size(); ++at) {
    text += cell[at] == '\n' ? ' ' : cell[at];
    if (cell.substr(at).starts_with("\"\"")) ++at;
  }
  return text;
}

}  // namespace uflab

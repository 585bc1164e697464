#include "io/tables/cell_table.hpp"

#include <algorithm>
#include <span>

#include "support/strings.hpp"

namespace uflab {

constexpr std::string_view broken_quote = "a quoted cell doesn't end with its closing quote";

CellTable::CellTable(Rows rows, Source source)
    : rows_(std::move(rows)),
      source_(std::move(source)),
      headings_(rows_.cells()),
      header_line_(rows_.line()) {
  if (rows_.has_broken_quote()) throw InputError("{}: {}", place(), broken_quote);
  // Spreadsheets pad rows with empty cells, so a column with no heading must have a filled one.
  const std::size_t most = headings_.empty() ? Rows::all_cells : headings_.size();
  std::size_t width = rows_.width();
  for (Rows ahead = rows_; width < most && ahead.line() < rows_.line() + 200 && ahead.next();)
    width = std::clamp(ahead.width(), width, most);
  if (width == 0) throw InputError("{}: the table is empty", source_.name);
  headings_.resize(width);
}

bool CellTable::next(std::size_t wanted) {
  ++row_;
  if (turned_) return row_ < turned_->height;
  if (!rows_.next(wanted)) return false;
  row_ += rows_.rows_skipped();
  if (rows_.has_broken_quote()) throw InputError("{}: {}", place(), broken_quote);
  const bool few = rows_.cells().size() < std::min(width(), wanted);
  if (few || rows_.width() > width()) {
    throw InputError("{}: too {} cells: {} where the table has {}", place(), few ? "few" : "many",
                     few ? rows_.cells().size() : rows_.width(), width());
  }
  return true;
}

std::size_t CellTable::most_rows_left() const {
  if (turned_) return turned_->height;
  const std::string_view rest = rows_.rest();
  return 1 + std::min<std::size_t>(std::ranges::count(rest, '\n'), rest.size() / width());
}

std::string CellTable::place(std::size_t column) const {
  return fmt::format("{}:{}", source_.name, line(column));
}

std::string CellTable::heading_place(std::size_t column) const {
  return source_.name + (heading_line(column) == 0 ? "" : fmt::format(":{}", heading_line(column)));
}

std::string CellTable::column_address(std::size_t column) const {
  return source_.prefix + (turned_ ? fmt::format("line:{}", heading_line(column))
                                   : fmt::format("column:{}", column + 1));
}

std::string CellTable::row_address() const {
  return source_.prefix +
         (turned_ ? fmt::format("column:{}", row_ + 1) : fmt::format("line:{}", line()));
}

std::string CellTable::handle(std::size_t column) const {
  const std::string own = lower(headings_[column]);
  auto namesakes = std::ranges::count(headings_, own, lower);
  if (turned_)
    namesakes += std::ranges::count(std::span(turned_->cells).first(turned_->height), own, lower);
  return own.empty() || namesakes > 1 ? column_address(column) : heading(column);
}

std::string CellTable::called(const std::vector<std::size_t>& columns) const {
  std::vector<std::string> names(columns.size());
  std::ranges::transform(columns, names.begin(), [&](std::size_t k) {
    if (!headings_[k].empty()) return in_quotes(heading(k));
    return std::to_string(turned_ ? heading_line(k) : k + 1);
  });
  return fmt::format("the {}{} {}", column_word(), columns.size() == 1 ? "" : "s", listed(names));
}

CellTable CellTable::turned(std::optional<std::size_t> labels) const {
  Turned all{headings_, {header_line_}, {0}, width()};
  CellTable table = *this;
  table.headings_ = {""};
  for (CellTable rest = *this; rest.next();) {
    table.headings_.push_back(labels ? rest.cell(*labels) : "");
    all.lines.push_back(rest.line());
    all.rows.push_back(std::int64_t(rest.row()));
    for (std::size_t column = 0; column < width(); ++column) all.cells.push_back(rest.cell(column));
  }
  table.turned_ = std::make_shared<const Turned>(std::move(all));
  return table;
}

}  // namespace uflab

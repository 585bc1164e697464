#include "io/formats/cell_table.hpp"

#include <algorithm>
#include <array>

#include "io/formats/cost_reader.hpp"
#include "io/formats/headings.hpp"
#include "support/error.hpp"

namespace uflab {
namespace {

constexpr std::size_t max_title_rows = 20;

// A wide row shows what it is in its first and last cells.
std::vector<std::size_t> telling_columns(const Rows& row) {
  constexpr std::size_t each_end = 40;
  std::vector<std::size_t> columns;
  for (std::size_t k = 0; k < row.width(); ++k) {
    if (k < each_end || k + each_end >= row.width()) columns.push_back(k);
  }
  return columns;
}

std::size_t first_filled(const Rows& row, std::size_t from = 0) {
  while (from < row.cells().size() && row.cells()[from].empty()) ++from;
  return from;
}

bool has_number_at(const Rows& row, std::size_t column) {
  return column < row.width() && looks_like_number(row.cells()[column]);
}

bool has_number(const Rows& row) {
  return std::ranges::any_of(telling_columns(row), [&](auto k) { return has_number_at(row, k); });
}

bool is_all_numbers(const Rows& row) {
  return std::ranges::all_of(telling_columns(row), [&](auto k) { return has_number_at(row, k); });
}

bool heads_numbers(std::string_view cell) {
  const Meaning meaning = meaning_of(cell);
  return std::ranges::any_of(std::array{Role::fixed_cost, Role::demand, Role::latitude, Role::x,
                                        Role::cost, Role::unit_cost, Role::distance},
                             [&](Role role) { return meaning.is(role); });
}

bool starts_with_name(const Rows& row) {
  const Meaning meaning = meaning_of(row.cells()[first_filled(row)]);
  return meaning.is_name() && meaning.strength == Meaning::strong;
}

bool starts_with_kind(const Rows& row) {
  return meaning_of(row.cells()[first_filled(row)]).is(Role::kind);
}

// Whether a word such as "fixed cost" or "latitude" stands right above a number.
bool heads_numbers_in(const Rows& row, const Rows& below) {
  return std::ranges::any_of(telling_columns(row), [&](std::size_t column) {
    return has_number_at(below, column) && heads_numbers(row.cells()[column]);
  });
}

// A row that starts with a word such as "site" makes a title of the row above. But a site may be
// called "Depot", or have that as its kind, so a clear header above it stays one.
bool is_title_over(const Rows& row, const Rows& below) {
  if (!starts_with_name(below) || starts_with_name(row)) return false;
  if (row.width() < below.width() || !has_number(below)) return true;
  return !starts_with_kind(row) && !heads_numbers_in(row, below);
}

const Rows* header_by_words(const std::vector<Rows>& rows) {
  for (std::size_t k = 0; k + 1 < rows.size(); ++k) {
    const Rows& row = rows[k];
    const Rows& below = rows[k + 1];
    if (row.width() < 2 || row.width() < below.width() || is_title_over(row, below)) continue;
    // Or it is the row of fixed costs or demands, under the header.
    const bool labelled = k > 0 && rows[k - 1].width() >= row.width() &&
                          has_number_at(row, first_filled(row, first_filled(row) + 1));
    if (!labelled && heads_numbers_in(row, below)) return &row;
  }
  return nullptr;
}

bool is_heading(const Rows& row, const Rows& below) {
  const std::size_t first = first_filled(row);
  if (starts_with_name(row) || (starts_with_kind(row) && starts_with_name(below)))
    return row.width() >= first + 2;
  // An empty corner, as in ",1,2,3".
  if (first > first_filled(below)) return row.width() >= first + 2 || !has_number(row);
  return row.width() >= first + 3 && !row.cells()[first + 1].empty() &&
         !has_number_at(row, first + 1);
}

// The row above the first numbers. Unless that starts like a header, a row higher up that is as
// wide is the header instead, so that a site with bad numbers is never taken for it.
const Rows* header_by_shape(const std::vector<Rows>& rows) {
  for (std::size_t k = 0; k + 1 < rows.size(); ++k) {
    const Rows& below = rows[k + 1];
    if (below.width() < 2 || !has_number(below) || rows[k].width() < 2) continue;
    if (is_title_over(rows[k], below) && k + 2 < rows.size()) continue;
    if (is_heading(rows[k], below)) {
      if (starts_with_name(rows[k])) return &rows[k];
      return &*std::ranges::find_if(rows, [&](const Rows& row) {
        return is_heading(row, below) && row.width() >= rows[k].width();
      });
    }
    // Numbers under a wide row that is no header: a table without one.
    if (rows[k].width() > 2 && has_number(rows[k])) break;
  }
  return nullptr;
}

// No usable row: let the reader say what is wrong with the rows under a likely header.
const Rows* header_without_numbers(const std::vector<Rows>& rows) {
  for (const Rows& row : rows) {
    if (row.width() < 3 && !starts_with_name(row)) continue;
    if (has_number(row) && !starts_with_name(row)) break;
    if (std::ranges::any_of(row.cells(), heads_numbers)) return &row;
  }
  return nullptr;
}

bool could_be_data(const Rows& header, const Rows& above) {
  return above.width() >= header.width() && has_number(header) &&
         std::ranges::none_of(header.cells(), heads_numbers);
}

}  // namespace

CellTable::CellTable(Rows header, std::string source, bool header_in_doubt)
    : rows_(std::move(header)),
      source_(std::move(source)),
      headings_(rows_.cells().begin(), rows_.cells().begin() + std::ptrdiff_t(rows_.width())),
      header_line_(rows_.line()),
      header_in_doubt_(header_in_doubt) {
  check_quotes();
}

void CellTable::check_quotes() const {
  if (rows_.has_broken_quote()) {
    throw InputError("{}: a quoted cell doesn't end with its closing quote", place());
  }
}

bool CellTable::next() {
  if (turned_) return ++row_ < turned_->height;
  if (!rows_.next()) return false;
  check_quotes();
  const bool few = rows_.cells().size() < width();
  if (few || rows_.width() > width()) {
    throw InputError("{}: too {} cells: {} where the header has {}", place(), few ? "few" : "many",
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
  return fmt::format("{}:{}", source_, line(column));
}

std::string CellTable::heading_place(std::size_t column) const {
  return fmt::format("{}:{}", source_, heading_line(column));
}

CellTable CellTable::turned(const std::vector<std::size_t>& columns) const {
  Turned all{.cells = {}, .lines = {header_line_}, .height = columns.size()};
  for (const std::size_t column : columns) all.cells.push_back(headings_[column]);
  CellTable table = *this;
  table.headings_ = {"name"};
  for (CellTable rest = *this; rest.next();) {
    table.headings_.push_back(rest.cell(columns[0]));
    all.lines.push_back(rest.line(0));
    for (const std::size_t column : columns) all.cells.push_back(rest.cell(column));
  }
  table.turned_ = std::make_shared<const Turned>(std::move(all));
  return table;
}

std::optional<CellTable> find_table(const Source& source) {
  for (const char delimiter : {'\t', ';', ',', '|'}) {
    if (source.text.substr(0, 1 << 16).find(delimiter) == std::string_view::npos) continue;
    std::vector<Rows> rows;
    for (Rows row(source.text, delimiter); rows.size() < max_title_rows + 2 && row.next();) {
      rows.push_back(row);
      // No header is all numbers, so none comes later.
      if (row.width() > 1 && is_all_numbers(row)) break;
    }
    for (const auto find : {header_by_words, header_by_shape, header_without_numbers}) {
      if (const Rows* header = find(rows))
        return CellTable(*header, source.name,
                         header != rows.data() && could_be_data(*header, header[-1]));
    }
  }
  return std::nullopt;
}

CellTable require_table(const Source& source, std::string_view example) {
  if (std::optional<CellTable> table = find_table(source)) return std::move(*table);
  // A table of names alone has no numbers to find it by.
  for (const char delimiter : {'\t', ';', ',', '|'}) {
    Rows first(source.text, delimiter);
    if (first.next() && std::ranges::any_of(first.cells(), [](std::string_view cell) {
          return cell.find_first_of(";,|") == cell.npos && meaning_of(cell).is_name();
        }))
      return {first, source.name};
  }
  throw InputError("{}:1: expected a table with a header such as \"{}\"", source.name, example);
}

}  // namespace uflab

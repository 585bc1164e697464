#include "io/formats/cell_table.hpp"

#include <algorithm>
#include <array>

#include "io/formats/cost_reader.hpp"
#include "io/formats/headings.hpp"
#include "support/error.hpp"

namespace uflab {
namespace {

constexpr std::size_t max_title_rows = 20;
constexpr std::array delimiters{'\t', ';', ',', '|'};

// The first and last cells are enough to classify a row, however wide it is.
std::vector<std::size_t> sampled_columns(const Rows& row) {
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
  return std::ranges::any_of(sampled_columns(row), [&](auto k) { return has_number_at(row, k); });
}

bool is_all_numbers(const Rows& row) {
  return std::ranges::all_of(sampled_columns(row), [&](auto k) { return has_number_at(row, k); });
}

bool heads_numbers(std::string_view cell) {
  return meaning_of(cell).is(Role::fixed_cost, Role::demand, Role::latitude, Role::x, Role::cost,
                             Role::unit_cost, Role::distance);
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
  return std::ranges::any_of(sampled_columns(row), [&](std::size_t column) {
    return has_number_at(below, column) && heads_numbers(row.cells()[column]);
  });
}

// If `below` starts with a word such as "site", it is usually the header, and `row` only a title.
// But a site may be called "Depot", so `row` stays the header if it clearly looks like one.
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
    // A row such as "fixed cost, 900, 550" has such a word too, but lies under the real header.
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
  // A header may start with an empty cell, as in ",1,2,3".
  if (first > first_filled(below)) return row.width() >= first + 2 || !has_number(row);
  return row.width() >= first + 3 && !row.cells()[first + 1].empty() &&
         !has_number_at(row, first + 1);
}

// Takes the row above the first numbers. That row could be a site with mistyped numbers, so unless
// it starts with a word such as "site", an equally wide row further up is preferred.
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
    // The data has begun and no header came before it, so there is none.
    if (rows[k].width() > 2 && has_number(rows[k])) break;
  }
  return nullptr;
}

// Even if no row has valid numbers, finding the header lets the reader say what is wrong.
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
  if (transposed_) return ++row_ < transposed_->height;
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
  if (transposed_) return transposed_->height;
  const std::string_view rest = rows_.rest();
  return 1 + std::min<std::size_t>(std::ranges::count(rest, '\n'), rest.size() / width());
}

std::string CellTable::place(std::size_t column) const {
  return fmt::format("{}:{}", source_, line(column));
}

std::string CellTable::heading_place(std::size_t column) const {
  return fmt::format("{}:{}", source_, heading_line(column));
}

CellTable CellTable::transposed(const std::vector<std::size_t>& columns) const {
  Transposed all{.cells = {}, .lines = {header_line_}, .height = columns.size()};
  for (const std::size_t column : columns) all.cells.push_back(headings_[column]);
  CellTable table = *this;
  table.headings_ = {"name"};
  for (CellTable rest = *this; rest.next();) {
    table.headings_.push_back(rest.cell(columns[0]));
    all.lines.push_back(rest.line(0));
    for (const std::size_t column : columns) all.cells.push_back(rest.cell(column));
  }
  table.transposed_ = std::make_shared<const Transposed>(std::move(all));
  return table;
}

std::optional<CellTable> find_table(const Source& source) {
  for (const char delimiter : delimiters) {
    if (source.text.substr(0, 1 << 16).find(delimiter) == std::string_view::npos) continue;
    std::vector<Rows> rows;
    for (Rows row(source.text, delimiter); rows.size() < max_title_rows + 2 && row.next();) {
      rows.push_back(row);
      // A row of nothing but numbers is data, so the header can't be further down.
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
  // find_table looks for numbers, so it misses a table that has only names.
  for (const char delimiter : delimiters) {
    Rows first(source.text, delimiter);
    if (first.next() && std::ranges::any_of(first.cells(), [](std::string_view cell) {
          return cell.find_first_of(";,|") == cell.npos && meaning_of(cell).is_name();
        }))
      return {first, source.name};
  }
  throw InputError("{}:1: expected a table with a header such as \"{}\"", source.name, example);
}

}  // namespace uflab

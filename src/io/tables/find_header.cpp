// Proposes where a table's header is, unless the user has said.

#include <set>

#include "io/formats/layouts.hpp"
#include "io/tables/table_reading.hpp"

namespace uflab {
namespace {

constexpr std::size_t max_title_rows = 20;
// A row's first cells are enough to judge it by, however wide it is.
constexpr std::size_t sampled_cells = 80;

std::vector<char> delimiters_of(const Source& source) {
  if (source.kind != Source::text_file) return {'\t'};
  std::vector<char> found{'\t', ';', ',', '|'};
  const std::string_view start = source.text.substr(0, 1 << 16);
  std::erase_if(found, [&](char each) { return start.find(each) == start.npos; });
  return found.empty() ? std::vector{','} : found;
}

bool is_numeric(std::string_view cell) { return looks_like_number(cell) || split_point(cell); }

bool has_number_at(const Rows& row, std::size_t column) {
  return column < row.width() && is_numeric(row.cells()[column]);
}

bool has_number(const Rows& row) { return std::ranges::any_of(row.cells(), is_numeric); }

// Counts the signs that a row is the header. A row of data has none, and a title has fewer.
int signs_of_header(const Rows& row, std::span<const Rows> below, const Reading& reading) {
  const std::vector<std::string_view>& cells = row.cells();
  const auto numbers = std::ranges::find_if(below, has_number);
  const Rows& next = below.empty() ? row : below[0];
  const Rows& data = numbers == below.end() ? next : *numbers;
  std::size_t first = 0;
  while (cells[first].empty()) ++first;
  const bool has_corner = first > 0 && first <= next.width() && !next.cells()[first - 1].empty();
  std::set<Role> seen{Role::none, Role::open, Role::closed};
  int signs = has_corner ? 2 : 0;
  int words = 0;
  for (std::size_t k = first; k < std::min(row.width(), sampled_cells); ++k) {
    // "fixed cost" at the start of a row is that row's label, but "site" there is a heading.
    const Meaning meaning = has_number_at(row, k) ? Meaning{} : meaning_of(cells[k]);
    if ((k > first || (meaning.is_name() && !has_corner)) && seen.insert(meaning.role).second)
      signs += meaning.strength == Meaning::weak ? 1 : 2;
    const bool is_second = k == first + 1 && k + 1 < row.width() && !cells[k].empty();
    if (!has_number_at(row, k) && (has_number_at(data, k) || is_second)) ++words;
  }
  // Other words count too, unless they stand over what looks like a header: "site, 1, 2".
  const Meaning under = meaning_of(next.cells()[0]);
  if (signs > 0 || !under.is_name() || under.strength == Meaning::weak) signs += words;
  for (const std::string& statement : reading.columns)
    signs += std::ranges::count(cells, column_choice(statement).heading) > 0 ? 2 : 0;
  return signs;
}

// Columns that were saved without names are numbered, from 0 or from 1.
bool counts_columns(const Rows& row) {
  std::size_t next = row.cells()[0] == "0" ? 0 : 1;
  return std::ranges::all_of(row.cells(), [&](auto k) { return k == std::to_string(next++); });
}

Cure header_cure(const Source& source, std::int64_t line, const char* meaning = "") {
  return cure("--header", source.prefix + std::to_string(line), meaning);
}

struct Candidate {
  Rows row;
  int signs;
  /// The line above it, if that is as wide and so could be the header too.
  std::int64_t rival_line = 0;
};

// Of the rows down to the first full one with numbers, takes the one with most signs.
Candidate likely_header(const Rows& start, const Reading& reading, bool is_table) {
  std::vector<Rows> rows;
  for (Rows row = start; rows.size() < max_title_rows + 4 && row.next();) rows.push_back(row);
  Candidate best{start, 0};
  if (is_table && rows.size() > 1 && rows[0].width() > 1 && counts_columns(rows[0]))
    return {rows[0], 1};
  for (std::size_t k = 0; k < std::min(rows.size(), max_title_rows + 1); ++k) {
    const Rows& row = rows[k];
    const std::span below(&row + 1, std::min<std::size_t>(3, rows.size() - k - 1));
    const std::size_t width = below.empty() ? 0 : std::ranges::max(below, {}, &Rows::width).width();
    const int signs = signs_of_header(row, below, reading);
    // A benchmark file's title may have commas too, but the lines under it don't, or are wider.
    const bool is_title = row.width() == 1 || width == 1 || (row.width() == 2 && width > 2);
    const bool fits = 2 * row.width() > width && (!is_title || (is_table && signs > 1));
    if (fits && (signs > best.signs || (signs > 0 && row.width() > best.row.width())))
      best = {row, signs, k > 0 && rows[k - 1].width() >= row.width() ? rows[k - 1].line() : 0};
    const bool is_data = has_number(row) && (below.empty() || has_number(below[0]));
    if (is_data && row.width() >= std::max<std::size_t>(2, width)) break;
  }
  return best;
}

CellTable table_under(std::int64_t line, const Source& source) {
  for (const char delimiter : delimiters_of(source)) {
    const Rows start(source.text, delimiter);
    Rows row = start;
    while (row.next() && row.line() < line) continue;
    if (line > 0 && row.line() != line) continue;
    if (row.cells().size() > 1 || delimiter == delimiters_of(source).back())
      return {line == 0 ? start : row, source};
  }
  throw InputError("{}: no row starts on line {}, which is to be the header", source.name, line);
}

}  // namespace

std::optional<CellTable> find_table(Source source, Parsing& parsing, bool is_table) {
  if (is_geojson(source.text)) source = geojson_as_table(source, parsing);
  if (Rows header(source.text, '\t', 0); source.kind >= Source::data_frame && header.next())
    return CellTable(header, source);
  if (const auto line = parsing.reading.header_of(source.prefix)) return table_under(*line, source);
  std::vector<Candidate> candidates;
  for (const char delimiter : delimiters_of(source))
    candidates.push_back(likely_header({source.text, delimiter}, parsing.reading, is_table));
  if (const Candidate best = std::ranges::max(candidates, {}, &Candidate::signs); best.signs > 0) {
    if ((best.signs < 2 || best.rival_line > 0) && has_number(best.row)) {
      parsing.notice(source.name, fmt::format("line {} is read as the header", best.row.line()),
                     {header_cure(source, best.rival_line)});
    }
    return CellTable(best.row, source);
  }
  if (!is_table) return std::nullopt;
  // Rows of equal length are a table, even if nothing shows what the first of them is.
  for (const char delimiter : delimiters_of(source)) {
    Rows first(source.text, delimiter);
    bool is_even = first.next() && (first.width() > 1 || !parsing.reading.costs.empty());
    for (Rows row = first; is_even && row.next();)
      is_even = row.cells().size() == first.cells().size();
    if (!is_even) continue;
    throw Refusal({header_cure(source, first.line(), "it is the header"),
                   header_cure(source, 0, "it is data")},
                  "{}:{}: the first row could be the header, or data in a table with no header",
                  source.name, first.line());
  }
  return std::nullopt;
}

CellTable require_table(const Source& source, Parsing& parsing) {
  if (std::optional<CellTable> table = find_table(source, parsing, true)) return std::move(*table);
  throw InputError("{}:1: expected a table with a header, such as a CSV file", source.name);
}

}  // namespace uflab

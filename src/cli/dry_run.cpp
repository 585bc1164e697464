#include "cli/dry_run.hpp"

#include "io/catalogue/load.hpp"
#include "io/formats/advice.hpp"
#include "io/tables/table_reading.hpp"
#include "support/log.hpp"
#include "support/memory_at_hand.hpp"
#include "support/strings.hpp"
#include "support/table.hpp"

namespace uflab {
namespace {

constexpr std::size_t values_shown = 3;

void add_row(Table& shown, const std::string& address, const std::string& heading, Role role,
             const std::vector<std::string>& values) {
  shown.rows.push_back(
      {{{address}, {heading}, {std::string(role_name(role))}, {join(values, " ")}}});
}

// These are the rows that aren't places, or all the rows of a turned table, which were its columns.
void add_rows(const TableReading& reading, Table& shown) {
  const std::vector<std::size_t> names = reading.columns_of(Role::name);
  std::vector<std::size_t> columns = reading.columns_of(Role::customer);
  for (std::size_t k = 0; reading.layout != Layout::matrix && k < reading.columns.size(); ++k)
    columns.insert(columns.begin() + std::ptrdiff_t(k), k);
  columns.resize(std::min(columns.size(), values_shown));
  for (CellTable row = reading.table; (row.is_turned() || !reading.rows.empty()) && row.next();) {
    const auto special = reading.rows.find(row.row());
    if (special == reading.rows.end() && !row.is_turned()) continue;
    std::vector<std::string> values(columns.size());
    std::ranges::transform(columns, values.begin(),
                           [&](std::size_t k) { return in_quotes(cell_text(row.cell(k))); });
    add_row(shown, row.row_address(), names.empty() ? "" : cell_text(row.cell(names[0])),
            special == reading.rows.end() ? Role::site : special->second, values);
  }
}

void add_columns(const TableReading& reading, Table& shown) {
  const CellTable& table = reading.table;
  std::vector<std::vector<std::string>> values(table.width());
  for (CellTable row = table; values[0].size() < values_shown && row.next();) {
    for (std::size_t k = 0; k < table.width() && !reading.rows.contains(row.row()); ++k)
      values[k].push_back(in_quotes(cell_text(row.cell(k))));
  }
  for (std::size_t k = table.is_turned() ? 1 : 0; k < table.width(); ++k)
    add_row(shown, table.column_address(k), table.heading(k), reading.columns[k], values[k]);
}

// Of a long run of sites or customers, it keeps the first few and the last.
void shorten(Table& shown) {
  std::vector<Table::Row> kept;
  for (auto row = shown.rows.begin(); row != shown.rows.end();) {
    const std::string& role = row->cells[2].text;
    const auto end = std::find_if(row, shown.rows.end(), [&](const Table::Row& other) {
      return other.cells[2].text != role;
    });
    const bool is_long = end - row > 20;
    kept.insert(kept.end(), row, is_long ? row + 10 : end - 1);
    if (is_long)
      kept.push_back({{{"..."}, {fmt::format("{} more", end - row - 11)}, {role}, {""}}});
    kept.push_back(end[-1]);
    row = end;
  }
  shown.rows = std::move(kept);
}

void show_table(const TableReading& reading) {
  const CellTable& table = reading.table;
  Table shown{
      {{"Place", false}, {"Heading", false}, {"Role", false}, {"First values", false}}, {}, {}};
  // The file's own columns come first.
  (table.is_turned() ? add_rows : add_columns)(reading, shown);
  (table.is_turned() ? add_columns : add_rows)(reading, shown);
  shorten(shown);
  const std::int64_t line = table.heading_line();
  print(fmt::format("{} has the layout {}{}{}.\n\n{}\n", table.source().name,
                    reading.layout == Layout::matrix ? table.layout_name()
                    : reading.layout == Layout::list ? "list"
                                                     : "places",
                    line == 0 ? "" : fmt::format(", and its header on line {}", line),
                    line > 1 ? ". The lines above that aren't used" : "", render_text(shown)));
}

std::string memory_text(const InputCosts& input) {
  const auto sites = static_cast<std::int64_t>(input.sites());
  const auto customers = static_cast<std::int64_t>(input.customers());
  const std::int64_t bytes = bytes_per_cost * sites * customers;
  const std::string matrix = bytes < 1'000'000 ? "under 1 MB" : bytes_text(bytes);
  if (input.has_matrix()) return matrix + " for the matrix of costs";
  // These follow the measurements in docs/large.md.
  const std::int64_t lanes = input.lanes ? std::ssize(input.lanes->list) : 0;
  return fmt::format("roughly {} for hybrid, which needs no matrix; {} for any other algorithm",
                     bytes_text(15'000'000 + 600 * (sites + customers) + 70 * lanes), matrix);
}

}  // namespace

void show_reading(const std::string& path, const Reading& reading, int threads) {
  const std::string at_hand = bytes_text(memory_at_hand());
  InputCosts input = load_costs(path, reading, threads, {}, show_table);
  print(wrapped(
      fmt::format("Instance     {} ({}, {})\nRead as      {}\nMemory       {}; {} at hand\n",
                  instance_name(path), counted(std::ssize(input.fixed), "site"),
                  counted(std::int64_t(input.customers()), "customer"), input.read_as,
                  memory_text(input), at_hand),
      terminal_width()));
  for (const std::vector<std::string>* texts : {&input.notices, &input.remarks}) {
    for (const std::string& text : *texts) log_line(fmt::format("{}: {}", path, text));
  }
  check_solvable(std::move(input), path);
}

}  // namespace uflab

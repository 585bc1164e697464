// Decides whether the rows of a matrix of costs are its sites or its customers.

#include "io/formats/layouts.hpp"
#include "support/error.hpp"

namespace uflab {
namespace {

// A site that can serve nobody has no numbers in its column, and perhaps only a status.
bool has_only_statuses(const Columns& columns, std::size_t column, std::size_t labels) {
  for (CellTable row = columns.table(); row.next();) {
    if (row.cell(column).empty()) continue;
    if (!columns.parsing().meaning(cell_text(row.cell(labels))).is_status()) return false;
  }
  return true;
}

Draft read_columns_as_sites(Columns columns, bool needs_fixed_costs) {
  const std::vector<std::size_t> labels = columns.take_labels(Role::customer, true);
  if (labels.empty())
    throw InputError("{}: expected a column with the customers' names", columns.place());
  std::vector<std::size_t> kept{labels[0]};
  for (std::size_t k = 0; k < columns.size(); ++k) {
    const Column& column = columns[k];
    if (column.taken || column.meaning.role == Role::note) continue;
    const bool is_blank =
        !column.has_text || (!column.has_numbers && has_only_statuses(columns, k, labels[0]));
    if (column.has_numbers || (is_blank && !column.heading.empty())) {
      kept.push_back(k);
    } else if (column.has_text) {
      columns.notice(columns.called(k) + " holds text, and isn't used");
    }
  }
  return read_rows_as_sites({columns.table().transposed(kept), columns.parsing()},
                            needs_fixed_costs);
}

bool names_any(CellTable table, const std::vector<std::size_t>& labels, const Places& places) {
  while (table.next()) {
    for (const std::size_t column : labels) {
      if (!places_called(places, cell_text(table.cell(column))).empty()) return true;
    }
  }
  return false;
}

// Returns nothing if the table gives no clue.
std::optional<bool> has_sites_as_rows(const Columns& columns, const Places* sites) {
  const std::string& layout = columns.parsing().reading.layout;
  if (layout.ends_with("-as-rows")) return layout == "sites-as-rows";
  if (columns.has(Role::fixed_cost)) return true;
  if (has_row_of(Role::fixed_cost, columns)) return false;
  Columns labelled = columns;
  const std::vector<std::size_t> labels = labelled.take_labels(Role::site, true);
  for (const std::size_t k : labels) {
    if (columns[k].meaning.is(Role::site)) return true;
    if (columns[k].meaning.is(Role::customer)) return false;
  }
  if (columns.has(Role::demand)) return false;
  if (has_row_of(Role::demand, columns)) return true;
  // Headings such as "Warehouse 3" say what the columns are.
  const Meaning last = meaning_of(name_prefix(columns[columns.size() - 1].heading).value_or(""));
  if (sites == nullptr && last.is(Role::site)) return false;
  if (sites == nullptr && last.is(Role::customer)) return true;
  if (sites == nullptr) return std::nullopt;
  // Sites and customers may both be numbered, so count the places as well as match their names.
  std::size_t headings = 0;
  for (std::size_t k = 0; k < columns.size(); ++k) {
    if (labelled[k].taken || !columns[k].has_numbers) continue;
    if (places_called(*sites, columns[k].heading).empty()) return true;
    ++headings;
  }
  std::size_t rows = 0;
  for (CellTable rest = columns.table(); rest.next();) ++rows;
  if (rows != headings && rows != sites->count) return false;
  if (!labels.empty() && !names_any(columns.table(), labels, *sites)) return false;
  return rows == headings ? std::nullopt : std::optional(true);
}

}  // namespace

bool has_row_of(Role role, Columns columns) {
  const std::vector<std::size_t> labels = columns.take_labels(Role::customer, true);
  for (CellTable row = columns.table(); !labels.empty() && row.next();) {
    if (columns.parsing().meaning(cell_text(row.cell(labels[0]))).is(role)) return true;
  }
  return false;
}

Draft read_matrix(Columns columns, const Places* sites) {
  if (const CellTable& table = columns.table(); table.header_in_doubt()) {
    columns.notice(
        fmt::format("line {} is read as the header, and the row above it as a title; if "
                    "that row is the header, put 'site' or 'customer' in its first cell",
                    table.heading_line(0)));
  }
  const std::optional<bool> as_rows = has_sites_as_rows(columns, sites);
  const bool needs_fixed_costs = sites == nullptr && !columns.parsing().reading.fixed_cost;
  if (as_rows == false) return read_columns_as_sites(std::move(columns), needs_fixed_costs);
  if (!as_rows && (!needs_fixed_costs || columns.parsing().reading.has_count())) {
    columns.notice(
        "the rows are read as sites and the columns as customers; --layout "
        "customers-as-rows says the opposite");
  }
  return read_rows_as_sites(std::move(columns), needs_fixed_costs);
}

}  // namespace uflab

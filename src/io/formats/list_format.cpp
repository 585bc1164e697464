// A table with a row for each pair of a site and a customer.

#include <algorithm>
#include <unordered_map>

#include "io/formats/layouts.hpp"
#include "support/error.hpp"
#include "support/memory_at_hand.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

/// Gives each name in a column a number, in the order in which the names first appear.
class NameNumbers {
 public:
  NameNumbers(Places& places, std::size_t column, const char* noun)
      : places_(places), column_(column), noun_(noun) {}

  std::uint32_t read(const CellTable& table) {
    const std::string_view cell = table.cell(column_);
    if (cell.empty()) throw InputError("{}: expected a {}'s name", table.place(), noun_);
    // Most lists are sorted, so try the previous name and its successor before the hash table.
    if (last_ < cells_.size() && cells_[last_] == cell) return last_;
    if (last_ + 1 < cells_.size() && cells_[last_ + 1] == cell) return ++last_;
    const auto [entry, added] = numbers_.try_emplace(cell, cells_.size());
    if (added) {
      cells_.push_back(cell);
      places_.add(cell_text(cell), table.line(0));
    }
    return last_ = entry->second;
  }

 private:
  Places& places_;
  std::size_t column_;
  const char* noun_;
  std::vector<std::string_view> cells_;
  std::unordered_map<std::string_view, std::uint32_t> numbers_;
  std::uint32_t last_ = 0;
};

/// A column of fixed costs or demands. A place has many rows, and those with a value must agree.
class RepeatedColumn {
 public:
  RepeatedColumn(std::optional<std::size_t> column, const char* noun)
      : column_(column), noun_(noun) {}

  void read(const CellTable& table, CostReader& numbers, std::uint32_t owner) {
    if (!column_ || table.cell(*column_).empty()) return;
    read_amount(numbers, values_, table, *column_, noun_, "");
    owners_.emplace_back(owner, table.line(0));
  }

  std::vector<double> for_each_of(const Places& places) const {
    std::vector<double> all(column_ ? places.count : 0, -1);
    for (std::size_t k = 0; k < values_.size(); ++k) {
      const auto [owner, line] = owners_[k];
      if (all[owner] >= 0 && all[owner] != values_[k]) {
        throw InputError("{}:{}: the {} of {} is {}, but was {} before", places.source, line, noun_,
                         in_quotes(places.names[owner]), values_[k], all[owner]);
      }
      all[owner] = values_[k];
    }
    const std::size_t lacking = std::ranges::find(all, -1) - all.begin();
    if (lacking == all.size()) return all;
    throw InputError("{}: {} has no {}", places.place_of(lacking), in_quotes(places.names[lacking]),
                     noun_);
  }

 private:
  std::optional<std::size_t> column_;
  const char* noun_;
  std::vector<double> values_;
  std::vector<std::pair<std::uint32_t, std::int64_t>> owners_;
};

std::size_t require_column(const Columns& columns, std::optional<std::size_t> column,
                           const char* role) {
  if (column) return *column;
  throw InputError(
      "{0}: a list of pairs needs a column for the {1}; name it with --column {1}=HEADING",
      columns.place(), role);
}

// Takes the column that names the sites or the customers. Of "site id" and "site name", the first
// is used. A column of yes and no, as under "candidate", is the last choice.
std::size_t take_name_column(Columns& columns, Role role, const char* noun) {
  const auto rank = [](const Column& column) {
    return std::pair(column.meaning.strength, !(column.holds_flags && column.has_text));
  };
  std::optional<std::size_t> best;
  for (std::size_t k = 0; k < columns.size(); ++k) {
    if (columns[k].meaning.role != role) continue;
    columns[k].taken = !columns[k].holds_flags;
    if (!best || rank(columns[k]) > rank(columns[*best])) best = k;
  }
  const std::size_t side = require_column(columns, best, noun);
  columns[side].taken = true;
  return side;
}

std::size_t take_cost(Columns& columns) {
  std::optional<std::size_t> cost = columns.take({Role::cost, Role::distance}, Meaning::chosen);
  if (!cost) cost = columns.take({Role::cost, Role::unit_cost, Role::total_cost});
  if (!cost) cost = columns.take({Role::some_cost});
  if (!cost) cost = columns.take({Role::distance});
  const std::size_t found = require_column(columns, cost, "cost");
  const Column& column = columns[found];
  const bool per =
      mentions(column.heading, "per,pro") || column.heading.find('/') != std::string::npos;
  if (column.meaning.strength != Meaning::chosen && per &&
      mentions(column.heading, "km,mile,kilometre,kilometer")) {
    throw InputError(
        "{}: {} is a rate, and not the cost of a pair. Use the distances with --column "
        "distance=HEADING and --rate NUMBER, or say --column cost={}",
        columns.place(), columns.called(found), shell_quote(column.heading));
  }
  return found;
}

// "Leeds" and "leeds" are read as two customers, which is probably a typing mistake.
void notice_spellings(const Places& customers, const Columns& columns) {
  std::unordered_map<std::string, std::size_t> seen;
  for (std::size_t k = 0; k < customers.count; ++k) {
    const auto [first, added] = seen.emplace(lower(customers.names[k]), k);
    if (added) continue;
    columns.notice(fmt::format("{} on line {} and {} on line {} are read as two customers",
                               in_quotes(customers.names[first->second]),
                               customers.lines[first->second], in_quotes(customers.names[k]),
                               customers.lines[k]));
    return;
  }
}

}  // namespace

Draft read_list(Columns columns) {
  CellTable table = columns.table();
  Draft draft(table.source(), columns.place());
  const std::size_t site = take_name_column(columns, Role::site, "site");
  const std::size_t customer = take_name_column(columns, Role::customer, "customer");
  const std::size_t cost = take_cost(columns);
  RepeatedColumn fixed(columns.take({Role::fixed_cost}, Meaning::strong), "fixed cost");
  RepeatedColumn demand(columns.take({Role::demand}, Meaning::strong), "demand");
  if (const std::vector<std::size_t> statuses = columns.take_statuses(); !statuses.empty()) {
    throw InputError(
        "{}: in a list of pairs, {} could be about the site or the pair. Put it in the table of "
        "sites, or leave it out with --ignore",
        draft.place, columns.called(statuses[0]));
  }
  columns.notice_unused();

  NameNumbers sites(draft.sites, site, "site");
  NameNumbers customers(draft.customers, customer, "customer");
  CostReader numbers(table.source(), table.delimiter());
  std::vector<Pair> pairs;
  std::vector<double> costs;
  const std::size_t rows = table.most_rows_left();
  require_memory(std::int64_t(rows * (sizeof(Pair) + sizeof(double))),
                 fmt::format("{}: a list of {} pairs", table.source(), rows));
  reserve_table(pairs, rows);
  reserve_table(costs, rows);
  while (table.next()) {
    pairs.push_back({sites.read(table), customers.read(table), table.line(0)});
    numbers.append_service_cost(costs, table.cell(cost), table.line(0));
    fixed.read(table, numbers, pairs.back().site);
    demand.read(table, numbers, pairs.back().customer);
  }
  columns.parsing().finish(numbers, table.source());
  draft.sites.fixed = fixed.for_each_of(draft.sites);
  draft.customers.demands = demand.for_each_of(draft.customers);
  set_pairs(draft, pairs, costs);
  notice_spellings(draft.customers, columns);

  const Role role = columns[cost].meaning.role;
  if (role == Role::distance || role == Role::unit_cost) draft.per_unit = true;
  draft.expects_demands = role == Role::unit_cost;
  if (role == Role::total_cost) draft.per_unit = false;
  draft.read_as = fmt::format("a list of {} with sites in {}, customers in {} and costs in {}",
                              counted(std::ssize(pairs), "pair"), columns.quoted(site),
                              columns.quoted(customer), columns.quoted(cost));
  return draft;
}

}  // namespace uflab

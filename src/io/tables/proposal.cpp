#include "io/tables/proposal.hpp"

#include <charconv>
#include <unordered_set>

namespace uflab {
namespace {

void sample_cell(Column& column, std::string_view cell) {
  const std::size_t digits = std::min(cell.find_first_not_of("0123456789.,-+ "), cell.size());
  const bool is_date = digits > 0 && std::ranges::count(cell, cell.find('/') < 5 ? '/' : '-') == 2;
  const bool is_point = !looks_like_number(cell) && split_point(cell);
  // What stands where a number is missing or mistyped doesn't make a column one of text.
  const bool number = looks_like_number(cell) || is_missing(cell) || cell == "?" ||
                      cell[0] == '#' || (digits == cell.size() && !is_date && !is_point);
  (number ? column.has_numbers : column.has_text) = true;
  column.has_units |= !number && digits > 0 && cell.size() <= digits + 5 &&
                      (cell.ends_with('%') ||
                       mentions(cell.substr(digits), "km,mi,miles,t,tons,kg,eur,usd,min,pcs"));
  column.holds_flags = column.holds_flags && yes_or_no(cell).has_value();
  column.holds_kinds = column.holds_kinds && !number && meaning_of(cell).is_kind();
  column.holds_statuses = column.holds_statuses && !number && status_of(cell, Role::status);
  column.holds_dates &= is_date;
  column.holds_points &= is_point;
  column.has_geometry |=
      is_point && mentions(cell, "point") && (!mentions(cell, "srid") || mentions(cell, "4326"));
  std::string text(cell);
  std::ranges::replace(text, ',', '.');
  double value = HUGE_VAL;
  if (number) std::from_chars(text.data(), text.data() + text.size(), value);
  if (!std::isfinite(value)) return;

  column.has_fractions |= value != std::floor(value);
  column.rises &= value > column.most && !column.has_fractions;
  column.counts_rows &= value == (column.most < column.least ? value > 0 : column.most + 1);
  column.least = std::min(column.least, value);
  column.most = std::max(column.most, value);
}

}  // namespace

Proposal::Proposal(CellTable table, Parsing& parsing, RowRoles rows)
    : table_(std::move(table)), parsing_(parsing), rows_(std::move(rows)) {
  for (std::size_t k = 0; k < table_.width(); ++k) {
    const Meaning meaning = parsing_.meaning(table_.heading(k), table_.column_address(k));
    all_.push_back(
        {meaning, k, table_.heading(k), meaning.is(Role::ignored) ? meaning.role : Role::none});
  }
  const bool names_lines = join(options_.ignore, " ").find("line:") != std::string::npos;
  for (CellTable row = table_; names_lines && row.next(1);) {
    if (parsing_.meaning("", row.row_address()).is(Role::ignored)) rows_[row.row()] = Role::ignored;
  }
  // The sample has the first rows, and reaches as far down as each column's first filled cell.
  const std::size_t first_rows = std::clamp<std::size_t>(100'000 / all_.size(), 3, 200);
  Columns open = spare([](const Column&) { return true; });
  for (CellTable row = table_; !open.empty() && row.next(open.back()->index + 1);) {
    std::erase_if(open, [&](Column* column) {
      if (!row.cell(column->index).empty() && !rows_.contains(row.row()))
        sample_cell(*column, row.cell(column->index));
      return row.row() >= first_rows && (column->is_filled() || column->role == Role::note);
    });
  }
  first_ = (std::ranges::find_if(all_, &Column::is_filled) - all_.begin()) % all_.size();
  for (Column& each : all_) each.counts_rows &= each.least <= each.most;
}

bool Proposal::has(Role role, Meaning::Strength least) const {
  return std::ranges::any_of(all_, [&](auto& k) { return k.role == role && k.strength >= least; });
}

bool Proposal::repeats(const Column& column) const {
  std::unordered_set<std::string_view> seen;
  for (CellTable row = table_; row.next(column.index + 1);) {
    if (!rows_.contains(row.row()) && !seen.insert(row.cell(column.index)).second) return true;
  }
  return false;
}

// What the user has said about the row, or else what its label suggests.
Meaning Proposal::meaning_of_row(const CellTable& row, const Column& labels) const {
  return parsing_.meaning(cell_text(row.cell(labels.index)), row.row_address());
}

// Takes the column that best has one of these meanings, to be used as the first. Refuses a tie.
Column* Proposal::take(std::initializer_list<Role> meanings, Meaning::Strength least) {
  for (int strength = Meaning::stated; strength >= least; --strength) {
    const Columns found = spare([&](const Column& column) {
      return column.strength == strength && std::ranges::count(meanings, column.role) > 0;
    });
    if (found.size() > 1) {
      refuse(called(found) + " seem to be the same thing",
             stating_each(strength == Meaning::stated ? Role::ignored : *meanings.begin(), found));
    }
    if (found.empty()) continue;
    found[0]->use = *meanings.begin();
    return found[0];
  }
  return nullptr;
}

// Takes a column that the cost doesn't depend on, if there is just one with numbers.
void Proposal::take_if_clear(Role role) {
  if (take({role}, Meaning::stated)) return;
  const Columns found = spare([&](auto& each) { return each.is(role) && each.has_numbers; });
  if (found.size() == 1) found[0]->use = role;
}

// Returns the fixed costs. If they are needed, a vague heading will do, with a notice.
Column* Proposal::take_site_facts(bool needs_fixed_costs) {
  for (Column* column : spare(&Column::is_status)) column->use = column->role;
  take_if_clear(Role::capacity);
  Column* fixed = take({Role::fixed_cost}, Meaning::strong);
  if (fixed || !needs_fixed_costs) return fixed;
  const auto is_freight = [](auto& each) {
    return mentions(each.heading, "freight,transportkosten");
  };
  fixed = take({Role::fixed_cost});
  if (!fixed && std::ranges::none_of(all_, is_freight))
    fixed = take({Role::fixed_cost, Role::cost}, Meaning::strong);
  if (fixed) notice(called({fixed}) + " is read as the fixed cost");
  return fixed;
}

// Takes the names and ids among the columns of text and the `numbers`. Returns the best names.
Column* Proposal::take_names(Role own, const Columns& numbers) {
  Columns found = spare([&](const Column& each) {
    if (std::ranges::count(numbers, &each) > 0) return true;
    if (each.is_stated()) return each.is(Role::name, Role::id, own);
    return each.has_text && !each.holds_points && !each.has_units && each.role != Role::note &&
           (each.index == first_ || (each.is_words() && !each.is_status() && !each.holds_statuses));
  });
  const auto is_id = [](const Column* each) {
    return each->is_stated() ? each->role == Role::id : !each->has_text || each->sounds_like_id();
  };
  // The best names have a heading that says so. Then come distinct words at the left, then ids.
  const auto rank = [&](const Column* each) {
    const bool words = !is_id(each) && !each->holds_dates;
    if (each->is_stated()) return is_id(each) ? 4 : 0;
    if (each->is_name() && words) return each->is(Role::name, own) ? 1 : 2;
    if (each->is_name()) return each->has_text ? 4 : 5;
    if (!words) return each->counts_rows ? 6 : each->heading.empty() ? 5 : 8;
    if (each->role == Role::kind || (found.size() > 1 && repeats(*each))) return 9;
    return each->index <= first_ + 1 ? 3 : 7;
  };
  if (!found.empty()) std::swap(found[0], *std::ranges::min_element(found, {}, rank));
  for (Column* each : found) each->use = each == found[0] ? Role::name : Role::other_name;
  // Where no column is used for names, the ids serve as names.
  auto id = std::ranges::find_if(found, &Column::sounds_like_id);
  if (id == found.end())
    id = std::ranges::find_if(found, [&](auto* k) { return is_id(k) && !k->heading.empty(); });
  if (id != found.end() && is_id(*id)) (*id)->use = Role::id;
  return found.empty() ? nullptr : found[0];
}

// The options that give all of these columns the role.
Cure Proposal::stating(Role role, const Columns& columns) const {
  Cure all;
  const std::string start = role == Role::ignored ? "" : std::string(role_name(role)) + '=';
  for (const Column* each : columns)
    all = all + cure(start.empty() ? "--ignore" : "--column", start + table_.handle(each->index));
  return all;
}

Cures Proposal::stating_each(Role role, Columns columns) const {
  // A heading such as "POP10" hints at the role, and so comes first.
  std::ranges::stable_partition(columns, [&](const Column* column) {
    return meaning_of(name_prefix(column->heading).value_or(column->heading)).role == role;
  });
  Cures cures;
  for (Column* column : columns) {
    if (cures.size() < 4 && (role == Role::ignored || !column->is_stated()))
      cures.push_back(stating(role, {column}));
  }
  return cures;
}

std::string Proposal::called(const Columns& columns) const {
  std::vector<std::size_t> indices(columns.size());
  std::ranges::transform(columns, indices.begin(), &Column::index);
  return table_.called(indices);
}

void Proposal::refuse(const std::string& text, Cures cures) const {
  throw Refusal(std::move(cures), "{}: {}", table_.heading_place(), text);
}

// Gives a notice for the columns that might matter and have no use.
TableReading Proposal::finish(Layout layout, Holds holds) {
  const Columns unused = spare([&](const Column& each) {
    if (each.is(Role::note)) return layout == Layout::matrix && each.has_numbers && !each.has_text;
    return each.has_numbers || each.has_units || each.is_stated() ||
           (each.has_text && (each.holds_flags || each.holds_statuses || each.is_status()));
  });
  Cures cures = stating_each(Role::demand, spare(&Column::has_plain_numbers));
  if (holds == Holds::sites || has(Role::demand, Meaning::weak)) cures.clear();
  const Columns statuses = spare([](auto& each) { return each.has_text && each.holds_statuses; });
  if (!statuses.empty() && holds != Holds::customers)
    cures.push_back(stating(Role::status, statuses));
  if (!unused.empty()) notice("no use is made of " + called(unused), cures);
  TableReading reading{table_, layout, {}, rows_, holds};
  for (Column& each : all_) {
    reading.columns.push_back(each.use);
    if ((each.use == Role::fixed_cost || each.use == Role::demand) &&
        speaks_of_thousands(each.heading))
      notice(called({&each}) + " is read as it is written, and not multiplied by its unit");
  }
  return reading;
}

}  // namespace uflab

#include "io/formats/columns.hpp"

#include <algorithm>
#include <cmath>

#include "io/formats/words.hpp"
#include "support/error.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

// These stand where a number is missing, so they don't make a column one of text.
bool is_placeholder(std::string_view cell) {
  const std::string word = lower(cell);
  return word == "-" || word == "?" || word == "na" || word == "n/a" || word == "null" ||
         word.starts_with('#') || word.find_first_not_of("0123456789.,-+ ") == std::string::npos;
}

bool is_one_word(std::string_view heading) {
  const auto is_small = [](char letter) { return letter >= 'a' && letter <= 'z'; };
  const auto is_capital = [](char letter) { return letter >= 'A' && letter <= 'Z'; };
  return !heading.empty() && (std::ranges::all_of(heading.substr(1), is_small) ||
                              std::ranges::all_of(heading, is_capital));
}

bool is_capacity(std::string_view heading) {
  const std::string word = lower(heading);
  return word.starts_with("cap") || word.starts_with("kap") || word == "supply";
}

bool has_unit(std::string_view cell) {
  const std::size_t end = cell.find_first_not_of("0123456789., ");
  if (end == 0 || end == cell.npos) return false;
  const std::string_view unit = cell.substr(end);
  return unit == "%" ||
         (unit.size() <= 5 && mentions(unit, "km,mi,miles,t,tons,kg,eur,usd,min,pcs"));
}

// Returns whether the cell is a number, or stands for one.
bool sample_cell(Column& column, std::string_view cell) {
  if (cell.empty()) return false;
  const bool number = looks_like_number(cell) || is_placeholder(cell);
  column.has_numbers |= number;
  column.has_text |= !number;
  column.has_units |= !number && has_unit(cell);
  column.holds_flags = column.holds_flags && yes_or_no(cell).has_value();
  column.holds_kinds = column.holds_kinds && !number && meaning_of(cell).is_kind();
  std::string text(cell);
  std::ranges::replace(text, ',', '.');
  double value = 0;
  if (!number || std::from_chars(text.data(), text.data() + text.size(), value).ec != std::errc() ||
      !std::isfinite(value))
    return number;
  column.least = std::min(column.least, value);
  column.most = std::max(column.most, value);
  return true;
}

}  // namespace

Columns::Columns(CellTable table, Parsing& parsing) : table_(std::move(table)), parsing_(parsing) {
  for (std::size_t k = 0; k < table_.width(); ++k) {
    columns_.push_back({table_.heading(k), parsing.meaning(table_.heading(k))});
    columns_.back().taken = columns_.back().meaning.role == Role::ignored;
  }
  const auto sample = static_cast<std::int64_t>(std::clamp<std::size_t>(100'000 / size(), 3, 200));
  std::vector<std::int64_t> first(size());
  CellTable rows = table_;
  for (std::int64_t row = 0; row < sample && rows.next(); ++row) {
    for (std::size_t k = 0; k < size(); ++k) {
      Column& column = columns_[k];
      const std::string_view cell = rows.cell(k);
      const bool number = sample_cell(column, cell);
      const std::int64_t whole = whole_number_in(cell).value_or(-1);
      if (row == 0) first[k] = whole;
      column.counts_rows = row == 0 ? whole == 0 || whole == 1
                                    : column.counts_rows && (whole == first[k] + row || !number);
    }
  }
}

bool Columns::has(Role role, Meaning::Strength least) const {
  return std::ranges::any_of(columns_, [&](const Column& column) {
    return column.meaning.role == role && column.meaning.strength >= least;
  });
}

std::optional<std::size_t> Columns::take(std::initializer_list<Role> roles,
                                         Meaning::Strength least) {
  for (int strength = Meaning::chosen; strength >= least; --strength) {
    std::optional<std::size_t> found;
    for (std::size_t k = 0; k < size(); ++k) {
      const Column& column = columns_[k];
      if (column.taken || column.meaning.strength != strength ||
          std::ranges::count(roles, column.meaning.role) == 0)
        continue;
      if (found) {
        throw InputError(
            "{}: {} and {} seem to be the same thing. Leave one out with --ignore {}, or pick one "
            "with --column ROLE=HEADING",
            place(k), called(*found), called(k), shell_quote(column.heading));
      }
      found = k;
    }
    if (found) {
      columns_[*found].taken = true;
      return found;
    }
  }
  return std::nullopt;
}

std::optional<std::size_t> Columns::take_fixed_cost() {
  std::optional<std::size_t> column = take({Role::fixed_cost}, Meaning::strong);
  if (parsing_.reading.fixed_cost) return column;
  if (!column) {
    const bool has_freight = std::ranges::any_of(columns_, [](const Column& each) {
      return each.meaning.is(Role::cost) && mentions(each.heading, "freight,transportkosten");
    });
    column = take({Role::fixed_cost});
    if (!column && !has_freight) column = take({Role::cost}, Meaning::strong);
    if (column) notice(called(*column) + " is read as the fixed cost");
  }
  notice_scale(column);
  return column;
}

void Columns::reclaim_customers() {
  const std::size_t fixed = first_filled() + 1;
  if (fixed >= size() || columns_[fixed].meaning.role != Role::fixed_cost ||
      (has(Role::latitude) && has(Role::longitude)) ||
      (has(Role::site) && has(Role::customer) && has(Role::cost)))
    return;
  std::vector<std::size_t> plain;
  Column all;
  for (std::size_t k = fixed + 1; k < size(); ++k) {
    const Column& column = columns_[k];
    const bool means_little =
        column.meaning.role == Role::none || column.meaning.strength == Meaning::weak;
    if (!means_little || !column.has_numbers) continue;
    plain.push_back(k);
    all.least = std::min(all.least, column.least);
    all.most = std::max(all.most, column.most);
  }
  for (std::size_t k = fixed + 1; k < size() && plain.size() >= 2; ++k) {
    Column& column = columns_[k];
    const Meaning meaning = column.meaning;
    const bool has_other_use = meaning.is_no_place() || meaning.is_status() ||
                               meaning.is(Role::cost, Role::distance, Role::note);
    if (!has_other_use || meaning.strength == Meaning::chosen ||
        meaning.is(Role::total, Role::demand) || !is_one_word(column.heading) ||
        is_capacity(column.heading))
      continue;
    const bool among = plain.front() < k && k < plain.back();
    const bool alike = column.has_numbers && !column.has_text && !column.holds_flags &&
                       2 * column.most >= all.least && column.most <= 1.5 * all.most;
    column.is_reclaimed = alike && (among || mentions(column.heading, "area,size,long,lange"));
    if (column.is_reclaimed) column.meaning = {};
  }
}

void Columns::notice_scale(std::optional<std::size_t> column) const {
  if (!column || !mentions(columns_[*column].heading,
                           "k,000,000s,1000,1000s,thousand,thousands,tsd,keur,teur,kusd,million,"
                           "millions,mio,mn,meur,musd,lakh,lakhs,crore"))
    return;
  notice(called(*column) + " is read as it is written, and not multiplied by its unit");
}

std::vector<std::size_t> Columns::take_statuses() {
  std::vector<std::size_t> found;
  for (std::size_t k = 0; k < size(); ++k) {
    if (columns_[k].taken || !columns_[k].meaning.is_status()) continue;
    columns_[k].taken = true;
    found.push_back(k);
  }
  return found;
}

// Ranks a column as a source of names, from 0 (best) to 6. Returns nothing if it holds no names.
std::optional<int> Columns::rank_as_names(std::size_t k, Role own, bool in_matrix) const {
  const Column& column = columns_[k];
  const Meaning meaning = column.meaning;
  const bool sure = meaning.is(Role::name, own);
  if (column.taken || (!column.has_numbers && !column.has_text && !sure)) return std::nullopt;
  if (meaning.strength == Meaning::chosen) return sure ? std::optional(0) : std::nullopt;
  const std::size_t first = first_filled();
  // A column of yes and no holds no names, even if its heading is "depot".
  if (column.holds_flags && column.has_text && k != first) return std::nullopt;
  const bool words = column.has_text && (!column.has_numbers || k == first);
  const bool is_id = meaning.role == Role::id || lower(column.heading).ends_with("id");
  if (meaning.is_name()) {
    if (words) return is_id ? 4 : sure ? 1 : 2;
    // In a matrix, a customer may well be called "Town", or "ID".
    const bool only_one =
        meaning.is(own) && !columns_[first].meaning.is_name() && !columns_[first].has_text;
    return !in_matrix || k == first || only_one || (is_id && column.counts_rows) ? std::optional(5)
                                                                                 : std::nullopt;
  }
  if (meaning.role != Role::none && meaning.strength != Meaning::weak) return std::nullopt;
  if (words) return k == first || (k == first + 1 && !columns_[first].has_text) ? 3 : 6;
  return k == first && (column.heading.empty() || (column.counts_rows && !in_matrix))
             ? std::optional(5)
             : std::nullopt;
}

std::vector<std::size_t> Columns::take_names(Role own, bool in_matrix) {
  std::vector<std::pair<int, std::size_t>> ranked;
  for (std::size_t k = 0; k < size(); ++k) {
    if (const std::optional<int> rank = rank_as_names(k, own, in_matrix))
      ranked.emplace_back(*rank, k);
  }
  std::ranges::sort(ranked);
  std::vector<std::size_t> found;
  for (const auto& [rank, column] : ranked) {
    // Any other text is a last resort.
    if (rank == 6 && !found.empty()) break;
    columns_[column].taken = true;
    found.push_back(column);
  }
  return found;
}

std::vector<std::size_t> Columns::take_labels(Role own, bool must_have_names) {
  std::vector<std::size_t> names = take_names(own, true);
  const std::size_t first = first_filled();
  if (!names.empty() || first + 1 >= size()) return names;
  Column& column = columns_[first];
  const bool before_fixed = columns_[first + 1].meaning.role == Role::fixed_cost;
  if (column.taken || column.meaning.strength == Meaning::chosen || column.meaning.is_no_place() ||
      !(must_have_names || before_fixed || column.counts_rows))
    return {};
  column.taken = true;
  return {first};
}

// Returns the first column that isn't empty, or 0 if they all are.
std::size_t Columns::first_filled() const {
  for (std::size_t k = 0; k < size(); ++k) {
    if (columns_[k].has_numbers || columns_[k].has_text) return k;
  }
  return 0;
}

void Columns::notice_unused() const {
  std::vector<std::string> unused;
  for (std::size_t k = 0; k < size(); ++k) {
    const Column& column = columns_[k];
    if (column.taken || column.meaning.role == Role::note) continue;
    if (column.has_numbers || column.has_units) {
      unused.push_back(quoted(k));
    } else if (column.has_text && (column.holds_flags || column.meaning.is_status())) {
      notice(fmt::format("the {} under {} aren't used; --ignore {} confirms that",
                         column.meaning.is(Role::status) ? "statuses" : "yes and no", quoted(k),
                         shell_quote(column.heading)));
    }
  }
  if (unused.empty()) return;
  constexpr std::size_t most_shown = 8;
  if (unused.size() > most_shown) {
    unused[most_shown] = fmt::format("{} more", unused.size() - most_shown);
    unused.resize(most_shown + 1);
  }
  notice(
      fmt::format("the numbers under {} aren't used; --column ROLE=HEADING gives a "
                  "column a role, and --ignore HEADING confirms that it has none",
                  join(unused, ", ")));
}

std::string Columns::quoted(std::size_t column) const {
  return in_quotes(columns_[column].heading);
}

std::string Columns::called(std::size_t column) const {
  return fmt::format("the {} {}", table_.column_word(), quoted(column));
}

void add_place(Places& places, const std::string& name, const CellTable& table,
               const std::vector<std::size_t>& name_columns) {
  places.add(name, table.line(0));
  if (!name_columns.empty()) places.other_names.resize(name_columns.size() - 1);
  for (std::size_t k = 1; k < name_columns.size(); ++k)
    places.other_names[k - 1].push_back(cell_text(table.cell(name_columns[k])));
}

SiteStatus read_status(const CellTable& table, const Columns& columns,
                       const std::vector<std::size_t>& which) {
  SiteStatus status = SiteStatus::free;
  for (const std::size_t column : which) {
    const Role role = columns[column].meaning.role;
    const std::optional<SiteStatus> said = status_of(table.cell(column), role);
    if (!said) {
      throw InputError(
          "{}: {} says which sites must stay open or closed, but has {}. Write {}, or say what "
          "it is with --column ROLE=HEADING, or leave it out with --ignore {}",
          table.place(column), columns.called(column), in_quotes(table.cell(column)),
          role == Role::status ? "open, closed or nothing" : "yes or no",
          shell_quote(columns[column].heading));
    }
    if (*said == SiteStatus::free) continue;
    if (status != SiteStatus::free && status != *said)
      throw InputError("{}: the site must stay both open and closed", table.place(column));
    status = *said;
  }
  return status;
}

void read_amount(CostReader& numbers, std::vector<double>& values, const CellTable& table,
                 std::size_t column, std::string_view noun, std::string_view owner) {
  const std::string_view cell = table.cell(column);
  if (!cell.empty()) numbers.append(values, cell, table.line(column), noun);
  if (cell.empty() || values.back() > 1e250) {
    throw InputError("{}: {} needs a finite {}", table.place(column),
                     owner.empty() ? "each row" : in_quotes(owner), noun);
  }
}

}  // namespace uflab

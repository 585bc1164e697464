#pragma once

// Proposing a reading. It goes by the user's statements, then the headings, then the first cells.

#include "io/tables/table_reading.hpp"

namespace uflab {

/// Its `Meaning` is what the user has said about it, or else what its heading suggests.
struct Column : Meaning {
  std::size_t index;
  std::string heading;
  /// The role that is proposed for it so far.
  Role use = Role::none;

  /// The rest describes its first filled cells.

  bool has_numbers = false;
  bool has_text = false;
  bool has_fractions = false;
  /// A cell has a number with a unit, such as "20 km"; or is written as "POINT (x y)".
  bool has_units = false;
  bool has_geometry = false;
  /// Every cell is yes or no; or a word such as "depot" or "open"; or a date; or two coordinates.
  bool holds_flags = true;
  bool holds_kinds = true;
  bool holds_statuses = true;
  bool holds_dates = true;
  bool holds_points = true;
  /// The numbers are whole, and rise. In `counts_rows`, they are 0, 1, 2... or 1, 2, 3...
  bool rises = true;
  bool counts_rows = true;
  /// Their range is rough, because every comma is read as a decimal point.
  double least = HUGE_VAL;
  double most = -HUGE_VAL;

  void take_for(Role other, Strength how = strong) { static_cast<Meaning&>(*this) = {other, how}; }
  bool is_filled() const { return has_numbers || has_text; }
  bool sounds_like_id() const {
    return role == Role::id || (is_name() && lower(heading).ends_with("id"));
  }
  bool is_words() const { return !has_numbers && !holds_flags; }
  bool has_plain_numbers() const { return has_numbers && (role == Role::none || strength == weak); }
  bool has_codes() const { return has_plain_numbers() && !has_fractions && !is_cost(); }
  bool could_hold_costs() const {
    return role != Role::note && (has_numbers || has_units || (!has_text && !heading.empty()));
  }
};
using Columns = std::vector<Column*>;

/// A reading in the making. Each step takes the columns that it has a use for.
class Proposal {
 public:
  /// `rows` already have a role, and aren't sampled.
  Proposal(CellTable table, Parsing& parsing, RowRoles rows = {});

  /// Refuses a table that could be places or a matrix.
  Layout layout();
  /// Each completes the proposal. `sites`, if known, helps to tell which way round a matrix is.
  TableReading places(Holds holds, bool needs_coordinates);
  TableReading list();
  TableReading matrix(const Places* sites);

  /// Whether some column's heading, or some row's label, has this meaning.
  bool has(Role role, Meaning::Strength least = Meaning::strong) const;
  bool has_row_of(Role role) const;

 private:
  /// The columns that have no use yet, and pass the test.
  Columns spare(auto test) {
    Columns found;
    for (Column& column : all_) {
      if (column.use == Role::none && std::invoke(test, column)) found.push_back(&column);
    }
    return found;
  }

  bool repeats(const Column& column) const;
  Meaning meaning_of_row(const CellTable& row, const Column& labels) const;
  Column* take(std::initializer_list<Role> meanings, Meaning::Strength least = Meaning::weak);
  void take_if_clear(Role role);
  Column* take_site_facts(bool needs_fixed_costs);
  Column* take_names(Role own, const Columns& numbers);
  Cure stating(Role role, const Columns& columns) const;
  Cures stating_each(Role role, Columns columns) const;
  std::string called(const Columns& columns) const;
  void notice(const std::string& text, Cures cures = {}) const {
    parsing_.notice(table_.source().name, text, std::move(cures));
  }
  [[noreturn]] void refuse(const std::string& text, Cures cures) const;
  TableReading finish(Layout layout, Holds holds);

  // These are in propose.cpp.
  bool has_coordinates(Meaning::Strength least = Meaning::strong) const;
  void find_coordinates();
  void take_coordinates(bool needed);
  bool is_list(std::size_t unknown);
  bool take_end(Role role);

  // These are in propose_matrix.cpp.
  void reclaim_customers();
  bool are_numbered_names(Column& first, Role others);
  Column* take_plain_labels(Role own);
  Column* take_labels(Role own, const Column* fixed);
  Column likely_labels() const;
  std::optional<bool> has_sites_as_rows(const Places* sites);
  Proposal turned();
  Columns take_customers();
  void remark_on_texts();

  void take_rows(const Column& labels, const Column* fixed);
  TableReading rows_as_sites(const Places* sites, bool is_sure);

  CellTable table_;
  Parsing& parsing_;
  const Reading& options_ = parsing_.reading;
  RowRoles rows_;
  std::vector<Column> all_;
  /// The first column that isn't empty.
  std::size_t first_ = 0;
};

}  // namespace uflab

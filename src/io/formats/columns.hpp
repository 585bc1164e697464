#pragma once

#include <initializer_list>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "io/formats/cell_table.hpp"
#include "io/formats/draft.hpp"

namespace uflab {

struct Column {
  std::string heading;
  Meaning meaning;
  /// What its first rows hold.
  bool has_numbers = false;
  bool has_text = false;
  /// Text such as "20 km".
  bool has_units = false;
  /// Only yes, no, 1, 0 and the like.
  bool holds_flags = true;
  /// Only words such as "depot" and "customer".
  bool holds_kinds = true;
  /// Of its numbers, roughly: a comma counts as a point.
  double least = std::numeric_limits<double>::infinity();
  double most = 0;
  /// 0, 1, 2... or 1, 2, 3...
  bool counts_rows = false;
  /// Its heading has another meaning, but it passes for a customer.
  bool is_namesake = false;
  /// The reader has found a use for it.
  bool taken = false;
};

/// A table's columns, which a reader takes one by one.
class Columns {
 public:
  Columns(const CellTable& table, Parsing& parsing);

  std::size_t size() const { return columns_.size(); }
  Column& operator[](std::size_t column) { return columns_[column]; }
  const Column& operator[](std::size_t column) const { return columns_[column]; }

  bool has(Role role, Meaning::Strength least = Meaning::strong) const;

  /// The column that has one of these roles most surely. Throws InputError if two are level.
  std::optional<std::size_t> take(std::initializer_list<Role> roles,
                                  Meaning::Strength least = Meaning::weak);

  /// As `take`, with a notice if the heading is vague.
  std::optional<std::size_t> take_fixed_cost(Parsing& parsing, bool may_be_called_cost);

  std::vector<std::size_t> take_statuses();

  /// The columns that name a row, the best first. `own` is the role `site` or `customer`.
  std::vector<std::size_t> take_names(Role own, bool in_matrix);

  /// `take_names` for a matrix. Its first column may hold numbers as names, under any heading: if
  /// it counts the rows, if the fixed cost comes next, or if the rows `must_have_names`.
  std::vector<std::size_t> take_labels(Role own, bool must_have_names);

  /// In a table that starts with names and fixed costs, makes customers of columns such as "Area"
  /// if they stand among customers and have numbers like theirs. The reader gives them a notice.
  void free_namesakes();

  /// Gives a notice for the columns of numbers, statuses, or yes and no, that nobody took.
  void notice_unused(Parsing& parsing) const;

  /// Gives a notice if the heading speaks of thousands or millions.
  void notice_scale(std::optional<std::size_t> column, Parsing& parsing) const;

  std::string quoted(std::size_t column) const;
  /// "the column 'Capacity'".
  std::string called(std::size_t column) const;
  std::string place(std::size_t column = 0) const { return table_.heading_place(column); }

 private:
  std::size_t first_filled() const;
  std::optional<int> rank_as_names(std::size_t column, Role own, bool in_matrix) const;

  CellTable table_;
  std::vector<Column> columns_;
};

/// What the row's cells in these columns say. Throws InputError if that is unclear.
SiteStatus read_status(const CellTable& table, const Columns& columns,
                       const std::vector<std::size_t>& which);

/// Appends a fixed cost or a demand, which must be there and finite.
void read_amount(CostReader& numbers, std::vector<double>& values, const CellTable& table,
                 std::size_t column, std::string_view noun, std::string_view owner);

}  // namespace uflab

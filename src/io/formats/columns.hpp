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
  /// The members from here to `counts_rows` describe a sample: the column's first cells.
  bool has_numbers = false;
  bool has_text = false;
  /// A cell has a number with a unit, such as "20 km".
  bool has_units = false;
  /// Every cell is yes, no, 1, 0 or the like.
  bool holds_flags = true;
  /// Every cell is a word such as "depot" or "customer".
  bool holds_kinds = true;
  /// The range of the numbers. It is rough, because every comma is read as a decimal point.
  double least = std::numeric_limits<double>::infinity();
  double most = 0;
  /// The cells are row numbers: 0, 1, 2... or 1, 2, 3...
  bool counts_rows = false;
  /// `reclaim_customers` has overruled the heading's usual meaning.
  bool is_reclaimed = false;
  /// The reader has found a use for the column, or the user has said to ignore it.
  bool taken = false;
};

/// A table with the meaning of each column. A reader takes the columns that it has a use for.
class Columns {
 public:
  Columns(CellTable table, Parsing& parsing);

  /// The table, with its cursor on the header. Copy it to go through the rows.
  const CellTable& table() const { return table_; }
  Parsing& parsing() const { return parsing_; }
  void notice(const std::string& text) const { parsing_.notice(table_.source(), text); }

  std::size_t size() const { return columns_.size(); }
  Column& operator[](std::size_t column) { return columns_[column]; }
  const Column& operator[](std::size_t column) const { return columns_[column]; }

  bool has(Role role, Meaning::Strength least = Meaning::strong) const;

  /// Takes the column whose heading best matches one of these roles. Throws InputError on a tie.
  std::optional<std::size_t> take(std::initializer_list<Role> roles,
                                  Meaning::Strength least = Meaning::weak);

  /// Takes the column of fixed costs, and gives a notice if its heading is vague.
  std::optional<std::size_t> take_fixed_cost();

  std::vector<std::size_t> take_statuses();

  /// Takes the columns that name a row, best first. `own` is the role `site` or `customer`.
  std::vector<std::size_t> take_names(Role own, bool in_matrix);

  /// `take_names` for a matrix. Its first column may hold numbers as names, under any heading: if
  /// it counts the rows, if the fixed cost comes next, or if the rows `must_have_names`.
  std::vector<std::size_t> take_labels(Role own, bool must_have_names);

  /// A customer may be called "Area" or "Rent". In a table that starts with names and fixed costs,
  /// this clears such a heading's meaning if the column's numbers resemble the customers'.
  void reclaim_customers();

  /// Gives a notice for the columns of numbers, statuses, or yes and no, that nobody took.
  void notice_unused() const;

  /// Gives a notice if the heading speaks of thousands or millions.
  void notice_scale(std::optional<std::size_t> column) const;

  std::string quoted(std::size_t column) const;
  /// The column as a message refers to it, such as "the column 'Capacity'".
  std::string called(std::size_t column) const;
  std::string place(std::size_t column = 0) const { return table_.heading_place(column); }

 private:
  std::size_t first_filled() const;
  std::optional<int> rank_as_names(std::size_t column, Role own, bool in_matrix) const;

  CellTable table_;
  Parsing& parsing_;
  std::vector<Column> columns_;
};

/// Adds the current row as a place. Name columns after the first give its other names.
void add_place(Places& places, const std::string& name, const CellTable& table,
               const std::vector<std::size_t>& name_columns);

/// The status that the current row has in these columns. Throws InputError if it is unclear.
SiteStatus read_status(const CellTable& table, const Columns& columns,
                       const std::vector<std::size_t>& which);

/// Appends a fixed cost or a demand, which must be there and finite.
void read_amount(CostReader& numbers, std::vector<double>& values, const CellTable& table,
                 std::size_t column, std::string_view noun, std::string_view owner);

}  // namespace uflab

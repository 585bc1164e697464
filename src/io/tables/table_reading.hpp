#pragma once

// A table is read in two steps. A `Proposal` makes a reading, which is plain data, and
// `read_table` applies it without asking what any heading means.

#include <algorithm>
#include <map>

#include "io/formats/draft.hpp"
#include "io/tables/cell_table.hpp"
#include "io/tables/headings.hpp"

namespace uflab {

enum class Layout { matrix, places, list };

/// What the rows of a table of places are.
enum class Holds { sites, customers, both };

/// The roles of the rows that aren't places or pairs, by their `CellTable::row`.
using RowRoles = std::map<std::size_t, Role>;

struct TableReading {
  /// A matrix has a row for each site. One that had a row for each customer has been turned.
  CellTable table;
  Layout layout;
  /// In a matrix, each column of costs has the role `customer`.
  std::vector<Role> columns;
  RowRoles rows;
  Holds holds = Holds::both;
  /// What the heading of a list's costs says of them: `unit_cost`, `total_cost` or nothing.
  Role costs_are = Role::none;

  std::vector<std::size_t> columns_of(Role role) const {
    std::vector<std::size_t> found;
    for (std::size_t k = 0; k < columns.size(); ++k) {
      if (columns[k] == role) found.push_back(k);
    }
    return found;
  }
};

/// Reads each cell by its role. It leaves the service costs of places to the caller.
Draft read_table(const TableReading& reading, Parsing& parsing);

/// Gives notices for what suggests another reading. It doubts nothing that the user has stated.
void notice_doubts(const TableReading& reading, const Draft& draft, Parsing& parsing);

}  // namespace uflab

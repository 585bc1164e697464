#pragma once

#include <string_view>
#include <type_traits>

#include "results/records/columns.hpp"
#include "support/csv_cells.hpp"

namespace uflab {

/// Calls `visit(name, value)` for each of a row's columns, with names in place of row numbers.
template <typename Row, typename Visit>
void for_each_named_value(const Results& results, const Row& row, Visit visit) {
  for_each_column<Row>([&](std::string_view name, auto member) {
    if (name == "instance") return visit(name, results.instances[row.instance].name);
    if (name == "algorithm") return visit(name, results.algorithms[row.algorithm].label);
    if constexpr (std::is_same_v<Row, RunRow>) {
      if (name == "revision") return visit(name, results.revisions[row.revision]);
    }
    return visit(name, row.*member);
  });
}

}  // namespace uflab

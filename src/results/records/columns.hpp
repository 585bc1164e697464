#pragma once

#include <algorithm>
#include <string_view>
#include <tuple>

/// Lists the members of a row that are columns, in the order of the HDF5 file, CSV and JSON. A
/// column has its member's name, so renaming a member changes those formats.
#define UFLAB_COLUMNS(...)                                           \
  static constexpr std::string_view column_names = #__VA_ARGS__;     \
  decltype(auto) with_columns(auto use) { return use(__VA_ARGS__); } \
  decltype(auto) with_columns(auto use) const { return use(__VA_ARGS__); }

namespace uflab {

template <std::size_t Number>
struct ColumnValue {
  auto& operator()(auto& row) const {
    return row.with_columns(
        [](auto&... values) -> auto& { return std::get<Number>(std::tie(values...)); });
  }
};

/// Calls `visit(name, value_in)` for each column, where `value_in(row)` refers to a row's value.
template <typename Row, std::ptrdiff_t Number = 0, typename Visit>
void for_each_column(const Visit& visit, std::string_view names = Row::column_names) {
  const std::size_t comma = names.find(", ");
  visit(names.substr(0, comma), ColumnValue<Number>());
  if constexpr (Number < std::ranges::count(Row::column_names, ','))
    for_each_column<Row, Number + 1>(visit, names.substr(comma + 2));
}

/// Calls `visit` with each of a row's values, which is how a row is sent to another process.
template <typename Row, typename Visit>
void for_each_value(Row& row, Visit visit) {
  row.with_columns([&](auto&... values) { (visit(values), ...); });
}

}  // namespace uflab

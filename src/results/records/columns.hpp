#pragma once

#include <cstddef>
#include <string_view>

/// Lists the members of a row that are columns, in the order of the HDF5 file, CSV and JSON. A
/// column has its member's name, so renaming a member changes those formats.
#define UFLAB_COLUMNS(...)                                            \
  static constexpr std::string_view column_names = #__VA_ARGS__ ", "; \
  void with_columns(auto use) { use(__VA_ARGS__); }                   \
  void with_columns(auto use) const { use(__VA_ARGS__); }

namespace uflab {

/// Calls `visit` with each of a row's values, which is how a row is sent to another process.
template <typename Row, typename Visit>
void for_each_value(Row& row, Visit visit) {
  row.with_columns([&](auto&... values) { (visit(values), ...); });
}

/// Finds a column's value in any row. Columns of one type share this class, and so the code that
/// is compiled for them.
template <typename Row, typename Type>
struct ColumnValue {
  std::ptrdiff_t offset;

  Type& operator()(Row& row) const {
    return *reinterpret_cast<Type*>(reinterpret_cast<char*>(&row) + offset);
  }
  const Type& operator()(const Row& row) const { return (*this)(const_cast<Row&>(row)); }
};

/// Calls `visit(name, value_in)` for each column, where `value_in(row)` refers to a row's value.
template <typename Row, typename Visit>
void for_each_column(const Visit& visit) {
  std::string_view names = Row::column_names;
  Row row;
  for_each_value(row, [&]<typename Type>(Type& value) {
    const std::string_view name = names.substr(0, names.find(','));
    names.remove_prefix(name.size() + 2);
    visit(name,
          ColumnValue<Row, Type>{reinterpret_cast<char*>(&value) - reinterpret_cast<char*>(&row)});
  });
}

}  // namespace uflab

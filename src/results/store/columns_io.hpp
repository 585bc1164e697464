#pragma once

// A table is a group with a dataset for each column.

#include <algorithm>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "results/records/columns.hpp"
#include "results/store/hdf5.hpp"

namespace uflab {

template <typename Row>
void write_table(hdf5::Writer& file, const std::string& group, const std::vector<Row>& rows) {
  for_each_column<Row>([&](std::string_view name, auto value_in) {
    std::vector<std::remove_cvref_t<decltype(value_in(rows[0]))>> values(rows.size());
    std::ranges::transform(rows, values.begin(), value_in);
    file.column(group + std::string(name), values);
  });
}

/// The rows keep their default values in the `absent` columns, which aren't read.
template <typename Row>
std::vector<Row> read_table(const hdf5::Reader& file, const std::string& group,
                            const std::set<std::string_view>& absent = {}) {
  std::vector<Row> rows;
  bool first = true;
  for_each_column<Row>([&](std::string_view name, auto value_in) {
    if (absent.contains(name)) return;
    const std::string path = group + std::string(name);
    auto values = file.column<std::remove_cvref_t<decltype(value_in(rows[0]))>>(path);
    if (std::exchange(first, false)) rows.resize(values.size());
    if (values.size() != rows.size()) throw hdf5::Error(path + " has the wrong length");
    for (std::size_t row = 0; row < rows.size(); ++row)
      value_in(rows[row]) = std::move(values[row]);
  });
  return rows;
}

}  // namespace uflab

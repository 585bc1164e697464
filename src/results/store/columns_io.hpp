#pragma once

// A table is a group with a dataset for each column.

#include <string>
#include <utility>
#include <vector>

#include "results/records/columns.hpp"
#include "results/store/hdf5.hpp"

namespace uflab {

template <typename Row>
void write_table(hdf5::Writer& file, const std::string& group, const std::vector<Row>& rows) {
  for_each_column<Row>([&]<typename Type>(const char* name, Type Row::*member) {
    std::vector<Type> values;
    values.reserve(rows.size());
    for (const Row& row : rows) values.push_back(row.*member);
    file.column(group + name, values);
  });
}

/// The rows keep their defaults for the columns that `lacks` names.
template <typename Row>
std::vector<Row> read_table(const hdf5::Reader& file, const std::string& group,
                            bool (*lacks)(const std::string& column) = nullptr) {
  std::vector<Row> rows;
  bool first = true;
  for_each_column<Row>([&]<typename Type>(const char* name, Type Row::*member) {
    if (lacks != nullptr && lacks(group + name)) return;
    std::vector<Type> values = file.column<Type>(group + name);
    if (std::exchange(first, false)) rows.resize(values.size());
    if (values.size() != rows.size()) throw hdf5::Error(group + name + " has the wrong length");
    for (std::size_t row = 0; row < rows.size(); ++row) rows[row].*member = std::move(values[row]);
  });
  return rows;
}

}  // namespace uflab

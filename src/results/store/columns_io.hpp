#pragma once

// A table is a group with a dataset for each column. Everything here throws as hdf5.hpp does.

#include <algorithm>
#include <iterator>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "results/records/columns.hpp"
#include "results/store/hdf5.hpp"

namespace uflab {

using ColumnNames = std::set<std::string_view>;

template <typename Row>
auto values_of(const std::vector<Row>& rows, auto value_in) {
  std::vector<std::remove_cvref_t<decltype(value_in(rows[0]))>> values(rows.size());
  std::ranges::transform(rows, values.begin(), value_in);
  return values;
}

template <typename Row>
void write_table(hdf5::Writer& file, const std::string& group, const std::vector<Row>& rows) {
  for_each_column<Row>([&](std::string_view name, auto value_in) {
    file.column(group + std::string(name), values_of(rows, value_in));
  });
}

/// Writes a table of numbers whose rows come one by one, and holds only a chunk of them. A `Row`
/// that is itself a number makes a single column, whose path takes the place of the group's.
template <typename Row>
class TableWriter {
 public:
  TableWriter(hdf5::Writer& file, std::string group, std::size_t rows)
      : file_(file), group_(std::move(group)), rows_(rows), chunk_rows_(hdf5::chunk_rows(rows)) {
    if (rows == 0) flush();
  }

  void add(const Row& row) {
    chunk_.push_back(row);
    if (chunk_.size() == chunk_rows_ || written_ + chunk_.size() == rows_) flush();
  }

 private:
  void flush() {
    if constexpr (std::is_arithmetic_v<Row>) {
      file_.chunk(group_, rows_, written_, chunk_);
    } else {
      for_each_column<Row>([&](std::string_view name, auto value_in) {
        file_.chunk(group_ + std::string(name), rows_, written_, values_of(chunk_, value_in));
      });
    }
    written_ += chunk_.size();
    chunk_.clear();
  }

  hdf5::Writer& file_;
  const std::string group_;
  const std::size_t rows_;
  const std::size_t chunk_rows_;
  std::size_t written_ = 0;
  std::vector<Row> chunk_;
};

/// How many rows are read at once.
inline constexpr std::size_t block_rows = 1 << 15;

/// Calls `take` with each block of a table's rows in turn. The rows keep their default values in
/// the `absent` columns, which aren't read.
template <typename Row, typename Take>
void read_blocks(const hdf5::Reader& file, const std::string& group, const ColumnNames& absent,
                 Take take) {
  std::optional<std::size_t> length;
  for_each_column<Row>([&](std::string_view name, auto /*value_in*/) {
    if (absent.contains(name)) return;
    const std::string path = group + std::string(name);
    const std::size_t rows = file.rows(path);
    if (length.value_or(rows) != rows) throw hdf5::Error(path + " has the wrong length");
    length = rows;
  });
  const std::size_t total = length.value_or(0);
  for (std::size_t first = 0; first < total; first += block_rows) {
    std::vector<Row> rows(std::min(block_rows, total - first));
    for_each_column<Row>([&](std::string_view name, auto value_in) {
      if (absent.contains(name)) return;
      auto values = file.column<std::remove_cvref_t<decltype(value_in(rows[0]))>>(
          group + std::string(name), first, rows.size());
      for (std::size_t row = 0; row < rows.size(); ++row)
        value_in(rows[row]) = std::move(values[row]);
    });
    take(rows);
  }
}

template <typename Row, typename Rows = std::vector<Row>>
Rows read_table(const hdf5::Reader& file, const std::string& group,
                const ColumnNames& absent = {}) {
  Rows rows;
  read_blocks<Row>(file, group, absent, [&](std::vector<Row>& block) {
    std::ranges::move(block, std::back_inserter(rows));
  });
  return rows;
}

/// Writes how long each row's list is, and returns the lists one after another.
template <typename Row, typename Item>
std::vector<Item> flatten(hdf5::Writer& file, const std::string& count_column,
                          const std::vector<Row>& rows, std::vector<Item> Row::*list) {
  std::vector<std::int64_t> counts;
  std::vector<Item> items;
  for (const Row& row : rows) {
    counts.push_back(std::ssize(row.*list));
    items.insert(items.end(), (row.*list).begin(), (row.*list).end());
  }
  file.column(count_column, counts);
  return items;
}

/// Gives each row its list again.
template <typename Row, typename Item>
void unflatten(const hdf5::Reader& file, const std::string& count_column, std::vector<Item> items,
               std::vector<Row>& rows, std::vector<Item> Row::*list) {
  const auto require = [&](bool holds) {
    if (!holds) throw hdf5::Error(count_column + " doesn't fit its tables");
  };
  const std::vector<std::int64_t> counts = file.column<std::int64_t>(count_column);
  require(counts.size() == rows.size());
  auto next = std::make_move_iterator(items.begin());
  const auto end = std::make_move_iterator(items.end());
  for (std::size_t row = 0; row < rows.size(); ++row) {
    require(counts[row] >= 0 && counts[row] <= end - next);
    (rows[row].*list).assign(next, next + counts[row]);
    next += counts[row];
  }
  require(next == end);
}

}  // namespace uflab

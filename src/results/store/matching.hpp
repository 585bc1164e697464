#pragma once

#include <vector>

#include "results/records/results.hpp"

namespace uflab {

inline constexpr int no_row = -1;

/// For each of `more`, its row among `known`, or `no_row`. No row is given twice. Instances match
/// by their numbers, whatever they are called and wherever they lie. What is left matches by name,
/// so that a file whose numbers have changed is noticed.
std::vector<int> match_instances(const std::vector<InstanceRow>& known,
                                 const std::vector<InstanceRow>& more);

/// The same, by label.
std::vector<int> match_algorithms(const std::vector<AlgorithmRow>& known,
                                  const std::vector<AlgorithmRow>& more);

/// For each of a table's `size` rows, where it comes among the `numbers`, or `no_row`.
std::vector<int> inverse(const std::vector<int>& numbers, std::size_t size);

/// For each of a table's `rows`, whether a run's `column` points to it.
std::vector<bool> rows_with_runs(const Results& results, std::size_t rows,
                                 std::int32_t RunRow::*column);

/// Returns the index of `name`, and appends it first if it is new.
int number_of(const std::string& name, std::vector<std::string>& names);

/// Identifies an instance that hasn't been read yet, by its path and the options for reading it.
inline std::string place_of(const InstanceRow& row) { return row.path + '\n' + row.reading; }

}  // namespace uflab

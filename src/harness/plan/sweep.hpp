#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "harness/plan/variant.hpp"
#include "results/records/results.hpp"

namespace uflab {

/// A key of a configuration, with its checked values.
struct Setting {
  std::string key;
  std::vector<Value> values;
  /// True for a list. Even a list of one shows in the label, so adding values renames nothing.
  bool swept = false;
  /// True for a range to tune. `values` then holds its two ends, both of the same type.
  bool is_range = false;
  bool is_logarithmic = false;
};

/// An [[algorithm]] table, before its sweeps are expanded.
struct AlgorithmTable {
  const Algorithm* algorithm = nullptr;
  /// This is set only for a Python function or a program, and then it owns `algorithm`.
  std::shared_ptr<ExternalAlgorithm> external;
  std::string label;
  /// Includes the shared budget. Sorted by key, so that reordering a file's lines changes no label.
  std::vector<Setting> settings;
  /// "FILE:LINE", for messages.
  std::string place;
};

/// The table's label, with the value of each swept key in the place of its {KEY}.
std::string filled_label(const AlgorithmTable& table, const std::map<std::string, Value>& values);

/// The table's algorithm with a checked value for each of its settings. The label names the values
/// of those that are swept, as in pso[c1=1.5,c2=2], or has them in the place of {c1} and {c2}.
AlgorithmRow make_row(const AlgorithmTable& table, const std::map<std::string, Value>& values);

/// A row for every combination of the values. Throws InputError if there are more than `room`.
std::vector<AlgorithmRow> expand_sweep(const AlgorithmTable& table, std::size_t room);

}  // namespace uflab

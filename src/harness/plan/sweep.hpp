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
  /// Written as a list. Even a list of one names its value in the label, so that the list can grow.
  bool swept = false;
  /// For tuning. The values are then its two ends, of one type.
  bool is_range = false;
  bool is_logarithmic = false;
};

/// An [[algorithm]] table, before its sweeps are expanded.
struct AlgorithmTable {
  const Algorithm* algorithm = nullptr;
  /// For a Python function or a program. It owns `algorithm`.
  std::shared_ptr<OutsideAlgorithm> outside;
  std::string label;
  /// With the shared budget, and sorted by key, so that reordering a file's lines changes no label.
  std::vector<Setting> settings;
  /// "FILE:LINE", for messages.
  std::string place;
};

/// The table's algorithm with a checked value for each of its settings. The label names the values
/// of those that are swept, as in pso[c1=1.5,c2=2].
AlgorithmRow make_row(const AlgorithmTable& table, const std::map<std::string, Value>& values);

/// A row for every combination of the values. Throws InputError if there are more than `room`.
std::vector<AlgorithmRow> expand_sweep(const AlgorithmTable& table, std::size_t room);

}  // namespace uflab

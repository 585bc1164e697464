#pragma once

#include <map>
#include <string>
#include <vector>

#include "harness/plan/sweep.hpp"

namespace uflab {

/// A number for each tuned setting: the value in a range, or the place in a list.
using Point = std::vector<double>;

/// An algorithm with a value for each of its settings.
struct Candidate {
  std::map<std::string, Value> values;
  AlgorithmRow row;
};

/// What an [[algorithm]] table leaves to be tuned.
class Space {
 public:
  explicit Space(const AlgorithmTable& table);

  const AlgorithmTable& table() const { return table_; }

  /// The ranges, and the lists of more than one value.
  const std::vector<Setting>& tuned() const { return tuned_; }

  Candidate at(const Point& point) const;

  /// Gives a tuned setting a checked value in the baseline, in place of its default.
  void set_baseline(const std::string& key, const Value& value) { given_[key] = value; }
  const std::map<std::string, Value>& given() const { return given_; }

  /// What the winner has to beat: the given values, and the algorithm's defaults for the other
  /// tuned settings. One without a default takes its list's first value, or its range's middle.
  Candidate baseline() const;
  /// "baseline" if any value is given, and otherwise "defaults".
  std::string baseline_name() const { return given_.empty() ? "defaults" : "baseline"; }

 private:
  std::map<std::string, Value> fixed_values() const;

  const AlgorithmTable& table_;
  std::vector<Setting> tuned_;
  std::map<std::string, Value> given_;
};

/// What the algorithm's code gives the parameter, if anything.
std::optional<Value> default_of(const AlgorithmTable& table, const std::string& key);

}  // namespace uflab

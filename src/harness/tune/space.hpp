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

  /// Returns the algorithm with its defaults for the tuned settings. A setting without a default
  /// takes the first value of its list, or the middle of its range.
  Candidate defaults() const;

 private:
  std::map<std::string, Value> fixed_values() const;

  const AlgorithmTable& table_;
  std::vector<Setting> tuned_;
};

/// What the algorithm's code gives the parameter, if anything.
std::optional<Value> default_of(const AlgorithmTable& table, const std::string& key);

}  // namespace uflab

#pragma once

#include <string>
#include <vector>

#include "solver/algorithms/built_in.hpp"

namespace uflab {

/// The algorithms that a program offers: the built-in ones, then its own.
class Registry {
 public:
  /// Throws std::invalid_argument for an algorithm that is declared wrongly.
  explicit Registry(const std::vector<Algorithm>& own = {});

  const std::vector<Algorithm>& algorithms() const { return algorithms_; }

  /// Throws InputError, with the nearest name, if there is none.
  const Algorithm& find(const std::string& name) const;

  /// False too if there is no such algorithm.
  bool has_parameter(const std::string& algorithm, const std::string& parameter) const;

 private:
  std::vector<Algorithm> algorithms_;
};

/// What the algorithm with this name and revision needs of an instance.
struct Needs {
  Needs(const std::string& name, const std::string& revision);

  /// Only `hybrid` solves points and lanes as they are.
  bool matrix;
  /// The five published algorithms open as many sites as they like.
  bool any_count;
};

/// The built-in algorithms alone.
const Registry& built_in_registry();

}  // namespace uflab

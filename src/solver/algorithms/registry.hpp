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

// These two take the name of an algorithm in a `Registry`, where no other has a built-in one's.

/// Only `hybrid` solves points and lanes as they are.
bool needs_matrix(const std::string& algorithm);
/// The five published algorithms open as many sites as they like.
bool keeps_to_count(const std::string& algorithm);

/// The built-in algorithms alone.
const Registry& built_in_registry();

}  // namespace uflab

#pragma once

#include <optional>
#include <string>

#include "solver/problem/scaled_problem.hpp"

namespace uflab {

struct Reference {
  double value = 0;
  /// If false, the value is only the best known.
  bool optimal = false;
};

/// The better of the catalogue's value and the solution in an .opt or .bub file beside `path`.
/// A solution file that doesn't fit the instance is ignored, with a warning.
std::optional<Reference> find_reference(const ScaledProblem& problem, const std::string& path);

}  // namespace uflab

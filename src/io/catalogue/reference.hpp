#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "solver/problem/scaled_problem.hpp"

namespace uflab {

struct Reference {
  double value = 0;
  /// If false, the value is only the best known.
  bool optimal = false;
};

/// The .opt and .bub files beside an instance's file, in the order in which they are tried.
std::vector<std::filesystem::path> solution_files(const std::filesystem::path& path);

/// The better of the catalogue's value and the solution in an .opt or .bub file beside `path`.
/// A solution file that doesn't fit the instance is ignored, with a warning.
std::optional<Reference> find_reference(const ScaledProblem& problem, const std::string& path);

}  // namespace uflab

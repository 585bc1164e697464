#pragma once

// Algorithms whose code is outside the program: a Python function, or any other program.

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "results/records/results.hpp"
#include "solver/run/variant.hpp"

namespace uflab {

struct OutsideAlgorithm {
  /// Without a search. The name spells out the function or the command.
  Algorithm algorithm;
  /// "FILE.py:FUNCTION" or "MODULE:FUNCTION". Empty for a program.
  std::string python = {};
  /// With its placeholders.
  std::vector<std::string> command = {};
  /// The configuration's, in which the code runs.
  std::filesystem::path folder = {};
  /// The user's files that the revision is a hash of. Before `inspect_code`, the patterns of
  /// `code_files`.
  std::vector<std::string> files = {};
  std::string interpreter = {};
  /// The function's parameters, with those of their defaults that a configuration could hold.
  std::map<std::string, std::optional<Value>> keywords = {};
  /// Those that have a default, which may be None.
  std::set<std::string> optional_keywords = {};

  bool is_python() const { return !python.empty(); }
};

/// Both check the form alone, and throw InputError.
OutsideAlgorithm python_algorithm(const std::string& function);
OutsideAlgorithm command_algorithm(const std::vector<std::string>& command);

/// The function's name, or the program's.
std::string default_label(const OutsideAlgorithm& outside);

/// Finds the code, checks that it takes the configuration's `keys`, and fills in the rest of
/// `outside`. Returns warnings, and throws InputError.
std::vector<std::string> inspect_code(OutsideAlgorithm& outside, const std::set<std::string>& keys);

/// Sets the row's source, and adds the function's defaults to its parameters.
void write_outside_algorithm(const OutsideAlgorithm& outside, AlgorithmRow& row);
OutsideAlgorithm read_outside_algorithm(const AlgorithmRow& row);

}  // namespace uflab

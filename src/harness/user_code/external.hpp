#pragma once

// Algorithms whose code is outside the program: a Python function, or any other program.

#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "results/records/results.hpp"
#include "solver/run/variant.hpp"

namespace uflab {

struct ExternalAlgorithm {
  /// It has no search function. Its name spells out the Python function or the command.
  Algorithm algorithm;
  /// This is "FILE.py:FUNCTION" or "MODULE:FUNCTION", or empty for a program.
  std::string python = {};
  /// The program and its arguments, whose placeholders aren't filled in yet.
  std::vector<std::string> command = {};
  /// The code runs in this folder, which is the configuration's.
  std::filesystem::path folder = {};
  /// The revision is a hash of these files. Until `inspect_code`, it has the patterns of
  /// `code_files`.
  std::vector<std::string> files = {};
  std::string interpreter = {};
  /// The function's parameters, each with its default if a configuration could hold that value.
  std::map<std::string, std::optional<Value>> keywords = {};
  /// The parameters that have any default, even None.
  std::set<std::string> optional_keywords = {};

  bool is_python() const { return !python.empty(); }
};

/// Both check the form alone, and throw InputError.
ExternalAlgorithm python_algorithm(const std::string& function);
ExternalAlgorithm command_algorithm(const std::vector<std::string>& command);

/// The function's name, or the program's.
std::string default_label(const ExternalAlgorithm& external);

/// Finds the code, checks that it takes the configuration's `keys`, and fills in the rest of
/// `external`. Returns warnings, and throws InputError.
std::vector<std::string> inspect_code(ExternalAlgorithm& external,
                                      const std::set<std::string>& keys);

/// Sets the row's source, and adds the function's defaults to its parameters.
void write_external_algorithm(const ExternalAlgorithm& external, AlgorithmRow& row);
ExternalAlgorithm read_external_algorithm(const AlgorithmRow& row);

}  // namespace uflab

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

/// Whether a Python function is called, untimed, before its runs.
enum class WarmUp : std::uint8_t {
  none,
  /// It is called on a small instance.
  once,
  /// It is called on the runs' own instance, because it may keep that instance's data.
  for_each_instance
};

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
  WarmUp warm_up = WarmUp::none;

  // The rest is known only to the process that has called `inspect_code`.

  std::vector<CodeRow> code = {};
  /// The versions of Python and of the packages that the code imports.
  std::map<std::string, std::string> packages = {};
  /// The memory that an interpreter takes once it has imported the code.
  std::int64_t interpreter_bytes = 0;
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

/// A key of a Python function's table, unless the function takes an argument of that name.
inline const std::string warm_up_key = "warm_up";

/// A key of a stored function's source: the `iterations` that it gets if it is given no budget.
inline const std::string default_iterations_key = "default_iterations";

struct Inspection {
  std::vector<std::string> warnings;
  /// Whether `warm_up_key` is among the keys, and isn't the code's own parameter.
  bool sets_warm_up = false;
  /// Whether that key would go to a function's `**keywords`.
  bool passes_warm_up_on = false;
};

/// The interpreter for users' functions. Throws InputError if there is none.
std::string require_python();

/// Finds the code, checks that it takes the configuration's `keys`, and fills in the rest of
/// `external`. Throws InputError.
Inspection inspect_code(ExternalAlgorithm& external, const std::set<std::string>& keys);

/// Sets the row's source, and adds the function's defaults to its parameters.
void write_external_algorithm(const ExternalAlgorithm& external, AlgorithmRow& row);
ExternalAlgorithm read_external_algorithm(const AlgorithmRow& row);

}  // namespace uflab

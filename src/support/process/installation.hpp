#pragma once

// Finds the parts of uflab that aren't in the program, and a Python to run them.

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace uflab {

/// "keeper" or "kernel.so", from this installation or build. Throws if it is missing.
std::filesystem::path helper_file(const std::string& name);

/// UFLAB_PYTHON, or else the first python3, if it is 3.9 or later and has these packages.
std::optional<std::string> find_python(const std::vector<std::string>& packages);

/// When uflab is a library inside a Python, that one is tried first, and the package that has
/// loaded the library is taken from the `folder` that holds it.
void prefer_python(const std::string& python, const std::string& folder);

/// Calls `main` in a module of this uflab's own Python package, whatever else is installed.
std::vector<std::string> python_command(const std::string& python, const std::string& module,
                                        const std::vector<std::string>& arguments);

}  // namespace uflab

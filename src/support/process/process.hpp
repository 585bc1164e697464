#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace uflab {

inline constexpr int program_not_found = 127;

/// Runs a program from PATH, with no shell, and returns its exit status. What it prints goes to the
/// file `output` if one is given.
int run_program(const std::vector<std::string>& arguments,
                const std::filesystem::path& output = {});

/// The executable file that `name` means in `folder`: a path from there, or else a program on PATH.
/// Links aren't followed, as a virtual environment's python is one.
std::optional<std::filesystem::path> find_program(const std::string& name,
                                                  const std::filesystem::path& folder);

/// The pointers that `exec` takes. They point into `words`.
std::vector<char*> word_pointers(const std::vector<std::string>& words);

/// The file that this code was loaded from: the program, or libuflab.
std::filesystem::path own_binary();

/// An environment variable's value; empty if it isn't set.
std::string environment(const char* name);

/// The whole number that an environment variable starts with; 0 if there is none.
int environment_count(const char* name);

}  // namespace uflab

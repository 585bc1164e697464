#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace uflab {

inline constexpr int program_not_found = 127;

/// Runs a program from PATH, with no shell, and returns its exit status. What it prints goes to the
/// file `output` if one is given.
int run_program(const std::vector<std::string>& arguments,
                const std::filesystem::path& output = {});

/// The file that this code was loaded from: the program, or libuflab.
std::filesystem::path own_binary();

/// An environment variable's value; empty if it isn't set.
std::string environment(const char* name);

/// The whole number that an environment variable starts with; 0 if there is none.
int environment_count(const char* name);

}  // namespace uflab

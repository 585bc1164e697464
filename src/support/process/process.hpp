#pragma once

#include <sys/types.h>

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace uflab {

inline constexpr int program_not_found = 127;

struct SpawnOptions {
  /// The child gets item k as its descriptor k, and inherits ours where the item is -1.
  std::vector<int> descriptors = {};
  /// NAME=VALUE for each variable. If there are none, the child inherits ours.
  std::vector<std::string> environment = {};
  bool blocks_signals = false;
  /// A signal to our process group then doesn't reach the child.
  bool has_own_session = false;
};

/// Starts a program from PATH, with no shell. Throws std::system_error.
pid_t spawn(const std::vector<std::string>& command, const SpawnOptions& options);

/// Returns a text such as "signal 9 (Killed)".
std::string signal_text(int signal);

/// Runs a program to its end, and returns its exit status as a shell would. What it prints goes to
/// the file `output` if one is given.
int run_program(const std::vector<std::string>& command, const std::filesystem::path& output = {});

/// The executable file that `name` means in `folder`: a path from there, or else a program on PATH.
/// Links aren't followed, as a virtual environment's python is one.
std::optional<std::filesystem::path> find_program(const std::string& name,
                                                  const std::filesystem::path& folder);

/// The file that this code was loaded from: the program, or libuflab.
std::filesystem::path own_binary();

/// Returns an environment variable's value, which is empty if it isn't set.
std::string environment(const char* name);

/// Returns the whole number that an environment variable starts with, or else 0.
int environment_count(const char* name);

/// This process's environment, as NAME=VALUE, made fit for code that gets one core and is no rank.
/// `variables` are added, in place of any with the same names.
std::vector<std::string> child_environment(std::vector<std::string> variables);

}  // namespace uflab

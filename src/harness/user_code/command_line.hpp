#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "harness/user_code/external_run.hpp"

namespace uflab {

/// Returns the command with its placeholders filled in, for a run with this scratch folder.
std::vector<std::string> command_line(const ExternalRun& call,
                                      const std::filesystem::path& scratch);

/// Writes the file that {instance} names.
void write_instance_file(const IndexedProblem& prepared, const std::filesystem::path& scratch);

}  // namespace uflab

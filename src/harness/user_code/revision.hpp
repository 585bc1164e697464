#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "harness/user_code/external.hpp"

namespace uflab {

/// A hash of what the files hold, and not of their names or order. Throws InputError.
std::string hash_files(const std::vector<std::string>& files);

/// The files that the patterns match, from `folder`. Throws InputError if one matches none.
std::vector<std::string> match_files(const std::vector<std::string>& patterns,
                                     const std::filesystem::path& folder);

/// The scripts and programs that a command's words name, and those that the scripts name in turn.
/// Other files are left out, because a program may well write to them.
std::vector<std::string> code_named_in(const std::vector<std::string>& command,
                                       const std::filesystem::path& folder);

/// Throws if the files have been edited since their revision was taken.
void require_same_revision(const ExternalAlgorithm& external);

}  // namespace uflab

#pragma once

// Which files are an algorithm's code. A Python function tells its own modules.

#include <filesystem>
#include <string>
#include <vector>

namespace uflab {

/// The files that the patterns match, from `folder`. Throws InputError if one matches none.
std::vector<std::string> match_files(const std::vector<std::string>& patterns,
                                     const std::filesystem::path& folder);

/// The scripts and programs that a command's words name, and the modules that those in Python
/// import. Other files are left out, because a program may well write to them.
std::vector<std::string> code_named_in(const std::vector<std::string>& command,
                                       const std::filesystem::path& folder);

}  // namespace uflab

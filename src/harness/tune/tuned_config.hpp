#pragma once

#include "harness/plan/config.hpp"
#include "harness/tune/space.hpp"

namespace uflab {

/// Throws InputError if `path` can't be written, or is a file that tuning didn't write.
void check_tuned_path(const std::filesystem::path& path);

/// A configuration for `uflab run`, to be saved as `path`. `config` is as `parse_config` gives it,
/// and there is a winner for each of its tables.
std::string tuned_config(const Config& config, const std::vector<Candidate>& winners,
                         const std::filesystem::path& path);

}  // namespace uflab

#pragma once

// Writes a configuration for `uflab run` as TOML. It must be as `parse_config` gives it.

#include "harness/plan/config.hpp"

namespace uflab {

/// The keys at the top, except for the name and the instances. `folder` is written as it is.
std::string top_lines(const Config& config, const std::filesystem::path& folder);
std::string instances_line(const std::vector<InstanceEntry>& entries);
std::string table_text(const AlgorithmTable& table);

/// The whole configuration, but without its `output`.
std::string config_text(const Config& config, const std::filesystem::path& folder);

}  // namespace uflab

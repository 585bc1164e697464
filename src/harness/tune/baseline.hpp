#pragma once

#include "harness/plan/config.hpp"
#include "harness/tune/space.hpp"

namespace uflab {

/// A space for each of the configuration's tables. Each `KEY=VALUE` of --baseline goes to every
/// table that tunes that key. Throws InputError for a bad one.
std::vector<Space> spaces_of(const Config& config, const std::vector<std::string>& baseline);

}  // namespace uflab

#pragma once

#include <string>
#include <vector>

namespace uflab {

/// This process's environment, as NAME=VALUE, made fit for code that gets one core and is no rank.
std::vector<std::string> child_environment();

}  // namespace uflab

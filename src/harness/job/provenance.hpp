#pragma once

#include <string>

#include "results/records/results.hpp"

namespace uflab {

/// Returns a text such as "1.2.3 (commit)".
std::string version_text();

/// A new job's row, with what the build and this machine tell about it.
JobRow describe_job();

}  // namespace uflab

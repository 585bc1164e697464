#pragma once

// The two ways in which `uflab run` changes runs that are already stored.

#include <string>
#include <vector>

#include "harness/plan/config.hpp"

namespace uflab {

/// The rows of the configuration's algorithms that --redo names. Throws InputError.
std::vector<int> rows_to_redo(const Config& config, const std::vector<std::string>& labels);

/// Gives the runs of each renamed algorithm its new label, and discards those of the algorithms to
/// `redo`. Returns a line for each change. If there is none, `stored` is as it was.
std::vector<std::string> amend(Results& stored, const Config& config, const std::vector<int>& redo);

}  // namespace uflab

#pragma once

#include <string>
#include <vector>

#include "results/records/results.hpp"

namespace uflab {

/// Several experiments as one, to report together. Where namesakes differ, each gets its file's
/// name after its own. Throws InputError.
Results combine_experiments(const std::vector<std::string>& paths);

}  // namespace uflab

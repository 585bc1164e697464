#pragma once

// Finds a configuration's algorithms among the stored ones, whatever their labels were then.

#include <vector>

#include "harness/plan/config.hpp"

namespace uflab {

/// For each of the configuration's algorithms, the stored row that is the same algorithm with the
/// same parameters and budget, or `no_row`. The row with its own label comes first. One with
/// another label counts only if its code is known to be the same. No row is given twice.
///
/// It runs none of the user's code, so the configuration may come from `parse_config`.
std::vector<int> find_algorithms(const Config& config, const Results& stored);

/// Gives a stored row the label, and the place in a sweep, that it has in a configuration.
void relabel(AlgorithmRow& stored, const AlgorithmRow& planned);

}  // namespace uflab

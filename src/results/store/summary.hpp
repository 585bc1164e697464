#pragma once

#include <vector>

#include "results/store/yardstick.hpp"

namespace uflab {

/// A row for each pair that has runs or is planned, by instance and then algorithm.
std::vector<SummaryRow> summarize(const Results& results);

}  // namespace uflab

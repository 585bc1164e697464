#pragma once

#include <string>
#include <vector>

#include "results/records/results.hpp"

namespace uflab {

/// What makes the figures unequal or incomplete, a sentence or two each, and how the instances were
/// read. Tables and the web page both show these.
std::vector<std::string> cautions(const Results& results, const std::vector<SummaryRow>& summary);

}  // namespace uflab

#pragma once

#include "results/store/reference_cost.hpp"

namespace uflab {

/// A row for each pair that has runs or is planned, by instance and then algorithm.
std::vector<SummaryRow> summarize(const Results& results);

/// Sentences on what makes the summary unequal or incomplete, and on how the instances were read.
/// They are stored in the file, so that tables and the web page show the same ones.
std::vector<std::string> cautions(const Results& results, const std::vector<SummaryRow>& summary);

}  // namespace uflab

#pragma once

#include <filesystem>

#include "results/records/results.hpp"

namespace uflab {

/// runs.csv, traces.csv, failures.csv and summary.csv.
void export_csv(const Results& results, const std::filesystem::path& folder);

/// A folder per algorithm, as IOHanalyzer reads them. The runs must be in order.
void export_ioh(const Results& results, const std::filesystem::path& folder);

}  // namespace uflab

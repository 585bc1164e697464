#pragma once

// Figures that others have printed.

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "results/report/measures.hpp"

namespace uflab {

struct QuotedFigure {
  double value = not_a_number;
  /// With the digits that were printed.
  std::string text;
};

struct QuotedAlgorithm {
  std::string name;
  /// By row of `Results::instances`.
  std::map<std::pair<int, const Measure*>, QuotedFigure> figures = {};

  bool has(const Measure* measure) const;
};

/// What is quoted from one source, on the instances of our results.
struct Quotation {
  std::string source;
  /// What follows an algorithm's name, in brackets.
  std::string mark = "quoted";
  std::vector<QuotedAlgorithm> algorithms = {};
  std::vector<std::string> notes = {};
  /// A note that matters only beside its CPU times.
  std::string about_times = {};
};

/// From a CSV file with a row for each instance and algorithm. Throws InputError.
Quotation read_quotation(const std::filesystem::path& path,
                         const std::vector<InstanceRow>& instances);

}  // namespace uflab

#pragma once

// The layout that papers print: a row for each instance, and a group of columns for each algorithm.

#include <optional>

#include "results/report/marks.hpp"
#include "results/report/quoted.hpp"
#include "results/report/report.hpp"

namespace uflab {

struct ComparisonOptions {
  /// Empty for those that are quoted, or else for the mean, deviation, gap and hits.
  Measures measures = {};
  std::vector<Quotation> quotations = {};
  std::optional<Marks> marks = {};
};

struct Comparison {
  struct Instance {
    /// Of `Results::instances`.
    int row = 0;
    std::string name;
    double reference = not_a_number;
  };
  struct Figure {
    double value = not_a_number;
    Table::Cell cell = {"-"};
  };
  struct Column {
    const Measure* measure = nullptr;
    /// By instance.
    std::vector<Figure> figures = {};
    /// Over all instances, where that means something. Otherwise empty.
    Table::Cell overall = {};
  };
  struct Algorithm {
    std::string label;
    /// Empty for one of ours.
    std::string quoted_from = {};
    std::vector<Column> columns = {};
    /// By instance, and empty where there was no test. None at all if it isn't compared.
    std::vector<std::string> verdicts = {};
  };

  Comparison(const Overview& overview, const ComparisonOptions& options);

  std::vector<Instance> instances;
  std::vector<Algorithm> algorithms;
  /// Empty if there is none.
  std::string control;
  std::vector<std::string> notes;
};

/// Rounded, for people.
Table comparison_table(const Comparison& comparison);

/// In full, for programs.
std::string comparison_csv(const Comparison& comparison);
std::string comparison_json(const Comparison& comparison);

}  // namespace uflab

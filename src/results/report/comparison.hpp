#pragma once

// The layout that papers print: a row for each instance, and a group of columns for each algorithm.

#include "results/report/marks.hpp"
#include "results/report/report.hpp"

namespace uflab {

struct ComparisonOptions {
  /// If empty, the table has the measures that are quoted, or else mean, deviation, gap and hits.
  Measures measures = {};
  std::vector<Quotation> quotations = {};
  std::optional<Marks> marks = {};
};

struct Comparison {
  struct Instance {
    /// Its row in `Results::instances`.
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
    /// One for each instance.
    std::vector<Figure> figures = {};
    /// The mean or sum over all instances, or empty where that would mean nothing.
    Table::Cell overall = {};
  };
  struct Algorithm {
    std::string label;
    /// The source of its figures, or empty if they were measured here.
    std::string quoted_from = {};
    std::vector<Column> columns = {};
    /// One for each instance, empty where there was no test. The control and quoted ones have none.
    std::vector<std::string> verdicts = {};
  };

  Comparison(const Overview& overview, const ComparisonOptions& options);

  std::vector<Instance> instances;
  std::vector<Algorithm> algorithms;
  /// The control's label, or empty if there is none.
  std::string control;
  std::vector<std::string> notes;
};

/// This table is rounded, for people to read.
Table comparison_table(const Comparison& comparison);

/// These have all digits, for programs to read.
std::string comparison_csv(const Comparison& comparison);
std::string comparison_json(const Comparison& comparison);

}  // namespace uflab

#pragma once

// The layout that papers print: a row for each instance, and a group of columns for each algorithm.

#include "results/report/numbers.hpp"
#include "results/report/report.hpp"
#include "results/report/statistics.hpp"

namespace uflab {

struct ComparisonOptions {
  /// If empty, the table has the `default_measures`.
  Measures measures = {};
  /// They must have been through `label_quoted`.
  std::vector<Quotation> quotations = {};
  /// The marks come from here, and so do the measures that are `from_tests`.
  std::optional<Statistics> statistics = {};
  Decimals decimals = {};
};

/// The measures that are quoted, or else mean, deviation, gap and hits.
Measures default_measures(const std::vector<Quotation>& quotations);

struct Comparison {
  struct Instance {
    /// Its row in `Results::instances`.
    int row = 0;
    std::string name;
    double reference = not_a_number;
    /// Whether every algorithm that has any runs has some here. Totals are over these instances.
    bool is_common = true;
  };
  struct Figure {
    double value = not_a_number;
    Table::Cell cell = {"-"};
  };
  struct Column {
    const Measure* measure = nullptr;
    /// One for each instance.
    std::vector<Figure> figures = {};
    /// The mean or sum over the common instances, or NaN where that would mean nothing.
    Figure overall = {not_a_number, {}};
    /// Only the column of ranks has one.
    Figure mean_rank = {not_a_number, {}};
  };
  struct Algorithm {
    std::string label;
    /// The source of its figures, or empty if they were measured here.
    std::string quoted_from = {};
    std::vector<Column> columns = {};
    /// One for each instance, empty where there was no test. The control and quoted ones have none.
    std::vector<std::string> verdicts = {};
  };

  Comparison(const Overview& overview, ComparisonOptions options);

  /// Whether there is a row of totals. It takes two instances, and one that is common.
  bool has_overall() const;
  /// How often the algorithm has this verdict on the common instances.
  int total(const Algorithm& algorithm, std::string_view verdict) const;

  std::vector<Instance> instances;
  std::vector<Algorithm> algorithms;
  /// The control's label, or empty if there is none.
  std::string control;
  Decimals decimals;
  std::vector<std::string> notes;
};

/// This table is rounded, for people to read.
Table comparison_table(const Comparison& comparison);

/// These have all digits, for programs to read.
std::string comparison_csv(const Comparison& comparison);
std::string comparison_json(const Comparison& comparison);

}  // namespace uflab

#pragma once

// The tables of the tests across instances: Friedman's mean ranks, and Wilcoxon's pairs.

#include "results/report/numbers.hpp"
#include "results/report/report.hpp"
#include "results/report/statistics.hpp"

namespace uflab {

/// One test's table in each of its forms. CSV and JSON have all digits.
struct TestTable {
  Table rounded;
  std::string csv;
  std::string json;
};

/// `test` is "friedman" or "wilcoxon". Throws InputError if there is nothing to compare.
TestTable test_table(const std::string& test, const Overview& overview,
                     const Statistics& statistics, Decimals decimals = {});

/// Writes friedman.tex and wilcoxon.tex if there is something to compare, and marks.tex if there
/// is a control.
void write_latex_tables(const Results& results, const Statistics& statistics,
                        const std::filesystem::path& folder);

}  // namespace uflab

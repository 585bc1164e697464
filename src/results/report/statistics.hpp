#pragma once

// Ranks and tests. The Python package computes them all, for the tables as for the web page and the
// figures, so that those can never disagree. The program only prints them.

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "results/report/quoted.hpp"

namespace uflab {

struct TestOptions {
  /// The label of the algorithm that the others are tested against on each instance.
  std::optional<std::string> control = {};
  /// Holm's correction is over "all" pairs, those with the "control", or "none".
  std::string holm = "all";
};

struct Statistics {
  /// An instance's name and an algorithm's label.
  using Key = std::pair<std::string, std::string>;

  /// The rank-sum test of an algorithm against the control, on one instance.
  struct Mark {
    /// "better", "tie" or "worse".
    std::string verdict;
    /// The corrected p-value.
    double p = not_a_number;
    /// The chance that a run of the algorithm costs less than a run of the control.
    double a12 = not_a_number;
  };
  /// Wilcoxon's test of two algorithms across instances. The first has the better mean rank.
  struct SignedRankTest {
    std::string first;
    std::string second;
    int wins = 0;
    int ties = 0;
    int losses = 0;
    double r_plus = 0;
    double r_minus = 0;
    double p = 1;
    double p_holm = 1;
    /// One of those in python/uflab/_analysis/significance.py, such as "first is better".
    std::string verdict;
  };

  TestOptions options;
  std::map<Key, Mark> marks = {};
  /// Only the instances on which every ranked algorithm has a result have ranks.
  std::map<Key, double> ranks = {};
  /// By label, the best first. It is empty if there is nothing to compare.
  std::vector<std::pair<std::string, double>> mean_ranks = {};
  double friedman_statistic = not_a_number;
  double friedman_p = not_a_number;
  /// With a control, only its pairs are here, whatever the correction is over.
  std::vector<SignedRankTest> signed_rank_tests = {};

  std::vector<std::string> mark_notes = {};
  std::vector<std::string> rank_notes = {};
  std::vector<std::string> friedman_notes = {};
  std::vector<std::string> signed_rank_notes = {};
};

/// Throws InputError unless the options suit these results. A control must have runs, and a rival.
void check_tests(const Results& results, const TestOptions& options);

/// A Python with h5py, pandas, SciPy and Matplotlib. Throws, and says what `user` needs installed.
std::string python_for_analysis(const std::string& user);

/// The options must have been checked. Quoted algorithms join the ranks as `ranked_by` says.
Statistics statistics_of(const std::string& python, const Results& results,
                         const TestOptions& options, const std::vector<Quotation>& quotations = {});

/// The same, for results that are in a file already.
Statistics statistics_of_file(const std::string& python, const std::filesystem::path& file,
                              const TestOptions& options);

}  // namespace uflab

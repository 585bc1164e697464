#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "results/records/results.hpp"

namespace uflab {

/// How each algorithm fares against one of them, the control, in the rank-sum tests.
struct Marks {
  std::string control;
  /// "better", "tie" or "worse", by the instance's name and the algorithm's label.
  std::map<std::pair<std::string, std::string>, std::string> verdicts = {};
  std::vector<std::string> notes = {};
};

/// Throws InputError unless an algorithm has this label and runs, and another has runs too.
void check_control(const Results& results, const std::string& control);

/// The tests are those of the web page, so this starts Python.
Marks mark_against(const Results& results, const std::string& control);

/// As `mark_against`, when the control is checked and the results are in a temporary folder.
Marks marks_of_file(const std::string& python, const std::filesystem::path& file,
                    const std::string& control);

/// A Python with h5py, pandas, SciPy and Matplotlib. Throws, and says what `user` needs installed.
std::string python_for_analysis(const std::string& user);

}  // namespace uflab

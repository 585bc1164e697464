#include "results/report/ioh_selection.hpp"

#include <map>
#include <utility>

#include "support/strings.hpp"

namespace uflab {

std::vector<std::string> drop_runs_unfit_for_ioh(Results& results) {
  struct Counts {
    bool are_known = true;
    bool exceed_one = false;
  };
  std::deque<RunRow>& runs = results.records.runs;
  std::erase_if(runs, [](const RunRow& run) { return run.stale != 0; });
  std::map<std::pair<int, int>, Counts> by_pair;
  for (const RunRow& run : runs) {
    Counts& counts = by_pair[{run.algorithm, run.instance}];
    counts.are_known &= run.evaluations_known != 0;
    counts.exceed_one |= run.evaluations > 1;
  }
  std::erase_if(runs, [&](const RunRow& run) {
    const Counts& counts = by_pair.at({run.algorithm, run.instance});
    return !counts.are_known || !counts.exceed_one;
  });

  std::vector<std::string> unknown;
  std::vector<std::string> single;
  for (const auto& [pair, counts] : by_pair) {
    if (counts.are_known && counts.exceed_one) continue;
    (counts.are_known ? single : unknown)
        .push_back(results.algorithms[pair.first].label + " on " +
                   results.instances[pair.second].name);
  }
  std::vector<std::string> warnings;
  if (!unknown.empty()) {
    warnings.push_back("left out, because the IOH format goes by evaluations, which are unknown: " +
                       listed(unknown));
  }
  if (!single.empty()) {
    warnings.push_back(
        "left out, because IOHanalyzer can't read runs that all have one evaluation: " +
        listed(single));
  }
  return warnings;
}

}  // namespace uflab

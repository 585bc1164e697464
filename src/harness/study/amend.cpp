#include "harness/study/amend.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "harness/study/choice.hpp"
#include "harness/study/same_algorithm.hpp"
#include "results/store/matching.hpp"
#include "results/store/select.hpp"
#include "support/error.hpp"
#include "support/strings.hpp"
#include "support/text_file.hpp"

namespace uflab {
namespace {

// The algorithms that another configuration, which shares the file, knows by their present labels.
std::set<int> planned_by_others(const Results& stored, const Config& config) {
  const auto is_of_other = [&](int job) {
    const std::string& file = stored.jobs[job].configuration_file;
    return !file.empty() && file != valid_utf8(config.path.filename());
  };
  std::set<int> rows;
  for (const PlanRow& planned : stored.plan) {
    if (is_of_other(planned.job)) rows.insert(planned.algorithm);
  }
  return rows;
}

// Returns the row of the copy. Its runs share their traces with the original's.
int copy_algorithm(Results& stored, int row) {
  const auto copy = static_cast<int>(stored.algorithms.size());
  stored.algorithms.push_back(AlgorithmRow(stored.algorithms[row]));
  std::deque<RunRow>& runs = stored.records.runs;
  for (std::size_t k = 0, count = runs.size(); k < count; ++k) {
    if (runs[k].algorithm == row) runs.emplace_back(RunRow(runs[k])).algorithm = copy;
  }
  return copy;
}

// Returns texts such as "'ga' as 'GA'".
std::vector<std::string> reuse_renamed(Results& stored, const Config& config,
                                       const std::vector<int>& redo) {
  std::vector<int> rows = find_algorithms(config, stored);
  for (const int planned : redo) rows[planned] = no_row;
  const std::vector<int> namesakes = match_algorithms(stored.algorithms, config.algorithms);
  const std::set<int> shared = planned_by_others(stored, config);
  const auto has_runs = rows_with_runs(stored, stored.algorithms.size(), &RunRow::algorithm);
  const std::set<int> claimed(rows.begin(), rows.end());

  std::set<int> emptied;
  std::vector<std::string> renamed;
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const int holder = namesakes[k];
    if (rows[k] == no_row || rows[k] == holder) continue;
    if (holder != no_row && (!claimed.contains(holder) || shared.contains(holder))) {
      // If another algorithm's runs keep the new label, resuming is refused.
      if (has_runs[holder]) continue;
      emptied.insert(holder);
    }
    renamed.push_back(fmt::format("{} as {}", in_quotes(stored.algorithms[rows[k]].label),
                                  in_quotes(config.algorithms[k].label)));
    const int row = shared.contains(rows[k]) ? copy_algorithm(stored, rows[k]) : rows[k];
    relabel(stored.algorithms[row], config.algorithms[k]);
  }
  if (renamed.empty()) return {};
  std::vector<int> kept = all_rows(stored.algorithms.size());
  std::erase_if(kept, [&](int row) { return emptied.contains(row); });
  keep_rows(stored, all_rows(stored.instances.size()), kept);
  return renamed;
}

// The label keeps a row, so that no runs under another label are later taken for its own.
std::vector<std::string> discard_runs(Results& stored, const Config& config,
                                      const std::vector<int>& redo) {
  const std::vector<int> rows = match_algorithms(stored.algorithms, config.algorithms);
  std::map<int, std::int64_t> discarded;
  for (const int planned : redo) {
    if (rows[planned] == no_row) continue;
    stored.algorithms[rows[planned]] = config.algorithms[planned];
    discarded[rows[planned]] = 0;
  }
  std::erase_if(stored.records.runs, [&](const RunRow& run) {
    return discarded.contains(run.algorithm) && ++discarded[run.algorithm] > 0;
  });
  std::erase_if(stored.failures,
                [&](const FailureRow& failure) { return discarded.contains(failure.algorithm); });
  std::vector<std::string> counts;
  counts.reserve(discarded.size());
  for (const auto& [row, runs] : discarded)
    counts.push_back(counted(runs, "run") + " of " + stored.algorithms[row].label);
  return counts;
}

// The former members of the sweeps that are being redone.
std::vector<std::string> left_behind(const Results& stored, const Config& config,
                                     const std::vector<int>& redo) {
  std::set<std::string> groups;
  for (const int planned : redo) groups.insert(config.algorithms[planned].group);
  const std::vector<int> planned = match_algorithms(config.algorithms, stored.algorithms);
  const auto has_runs = rows_with_runs(stored, stored.algorithms.size(), &RunRow::algorithm);
  std::vector<std::string> labels;
  for (std::size_t row = 0; row < planned.size(); ++row) {
    if (planned[row] == no_row && has_runs[row] && groups.contains(stored.algorithms[row].group))
      labels.push_back(stored.algorithms[row].label);
  }
  return labels;
}

}  // namespace

std::vector<int> rows_to_redo(const Config& config, const std::vector<std::string>& labels) {
  std::set<int> rows;
  for (const std::string& label : labels) {
    const std::vector<int> found = algorithms_labelled(label, config.algorithms);
    if (found.empty()) {
      throw InputError("--redo: no algorithm in {} has the label {}; {}", config.path.string(),
                       in_quotes(label), suggest_label(label, config.algorithms));
    }
    rows.insert(found.begin(), found.end());
  }
  return {rows.begin(), rows.end()};
}

std::vector<std::string> amend(Results& stored, const Config& config,
                               const std::vector<int>& redo) {
  std::vector<std::string> changes;
  if (const auto renamed = reuse_renamed(stored, config, redo); !renamed.empty())
    changes.push_back("the stored runs are reused under a new label: " + listed(renamed));
  if (const auto discarded = discard_runs(stored, config, redo); !discarded.empty())
    changes.push_back("--redo discards " + listed(discarded));
  if (changes.empty()) return {};
  if (const auto former = left_behind(stored, config, redo); !former.empty())
    changes.back() +=
        ". The configuration no longer has " + listed(former) + ", whose old runs stay";
  keep_rows(stored, all_rows(stored.instances.size()), all_rows(stored.algorithms.size()));
  stored = settled(std::move(stored), PlanScope::as_stored);
  return changes;
}

}  // namespace uflab

#include <algorithm>
#include <map>
#include <set>
#include <sstream>

#include <fmt/format.h>

#include "results/store/conflict.hpp"
#include "results/store/summary.hpp"
#include "support/process/wire.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

/// Tells one run's trace from another's.
struct Course {
  int instance;
  bool improves;
  std::size_t hash;

  auto operator<=>(const Course&) const = default;  // NOLINT(modernize-use-nullptr)
};

class Cautions {
 public:
  Cautions(const Results& results, const std::vector<SummaryRow>& summary)
      : results_(results), summary_(summary), budgets_(stored_budgets(results.algorithms)) {
    add_failures();
    add_stale_runs();
    add_overruns();
    add_stalled_runs();
    add_unknown_evaluations();
    add_unspent_budgets();
    add_overspent_budgets();
    add_identical_replications();
    add_threads();
    add_uncounted_time();
    add_revisions();
    add_false_proofs();
    add_unfinished_proofs();
    add_notices();
  }

  std::vector<std::string> lines;

 private:
  template <typename Row>
  std::string pair_name(const Row& row) const {
    return results_.algorithms[row.algorithm].label + " on " +
           results_.instances[row.instance].name;
  }

  /// Adds the sentence with the list in place of its {}, unless the list is empty.
  void add(fmt::format_string<std::string> sentence, const std::vector<std::string>& list) {
    if (!list.empty()) lines.push_back(fmt::format(sentence, listed(list)));
  }

  struct Tally {
    std::int64_t total = 0;
    std::vector<std::string> pairs;
  };

  Tally tally(std::int64_t SummaryRow::*column) const {
    Tally found;
    for (const SummaryRow& row : summary_) {
      found.total += row.*column;
      if (row.*column > 0)
        found.pairs.push_back(fmt::format("{} of {}", row.*column, pair_name(row)));
    }
    return found;
  }

  void add_failures() {
    const Tally failed = tally(&SummaryRow::failed);
    if (failed.total == 0) return;
    const FailureRow& first = results_.failures[0];
    lines.push_back(
        fmt::format("{} failed, so the figures cover only the runs that didn't: {}. Replication {} "
                    "of {} failed on {}: {}",
                    counted(failed.total, "run"), listed(failed.pairs), first.replication,
                    pair_name(first), first.host, first.cause));
  }

  void add_stale_runs() {
    const Tally stale = tally(&SummaryRow::stale);
    if (stale.total == 0) return;
    lines.push_back(
        fmt::format("Left out: {} that stopped at a reference value which has been beaten since "
                    "({}). The same command does them again.",
                    counted(stale.total, "run"), listed(stale.pairs)));
  }

  void add_overruns() {
    const Tally overran = tally(&SummaryRow::overran);
    if (overran.total == 0) return;
    const auto excess = [&](const RunRow& run) {
      const StoredBudget& budget = budgets_[run.algorithm];
      return run.stale == 0 && budget.is_overrun_by(run) ? run.seconds / budget.seconds : 0;
    };
    const RunRow& worst = *std::ranges::max_element(results_.records.runs, {}, excess);
    lines.push_back(
        fmt::format("{} overran the seconds budget, and so had more time than others: {}. "
                    "Replication {} of {} took {:.3g} s for {} s.",
                    counted(overran.total, "run"), listed(overran.pairs), worst.replication,
                    pair_name(worst), worst.seconds, budgets_[worst.algorithm].seconds));
  }

  // A program that only prints its solutions is always killed at its deadline, and may have few.
  void add_stalled_runs() {
    constexpr std::int64_t one_large_population = 1000;
    std::map<std::string, std::int64_t> stalled;
    for (const RunRow& run : results_.records.runs) {
      if (run.killed == 0 || run.iterations > 1) continue;
      if (run.evaluations <= (run.evaluations_known != 0 ? one_large_population : 1))
        ++stalled[results_.algorithms[run.algorithm].label];
    }
    std::vector<std::string> counts;
    counts.reserve(stalled.size());
    for (const auto& [label, runs] : stalled)
      counts.push_back(counted(runs, "run") + " of " + label);
    add("Killed at the seconds budget with almost nothing done: {}. If the time went on compiling "
        "or loading, give a Python function warm_up = true, or raise the budget.",
        counts);
  }

  /// The labels, sorted, of the algorithms that have such a run.
  std::vector<std::string> labels_with(auto is_such) const {
    std::set<std::string> labels;
    for (const RunRow& run : results_.records.runs) {
      if (is_such(run)) labels.insert(results_.algorithms[run.algorithm].label);
    }
    return {labels.begin(), labels.end()};
  }

  void add_unknown_evaluations() {
    add("Figures by evaluations are withheld for {}, whose count is unknown. A program states it "
        "by "
        "printing a line such as \"evaluations 24627\", its total so far, before each solution.",
        labels_with(
            [](const RunRow& run) { return run.stale == 0 && run.evaluations_known == 0; }));
  }

  void add_unspent_budgets() {
    const auto is_unspent = [&](const RunRow& run) {
      const StoredBudget& budget = budgets_[run.algorithm];
      const bool had_reason_to_stop =
          run.proven_optimal != 0 || run.seconds >= budget.seconds ||
          static_cast<double>(run.iterations) >= budget.iterations ||
          stopped_at_target(run, results_.instances[run.instance].tolerance);
      return !had_reason_to_stop && run.evaluations_known != 0 &&
             static_cast<double>(run.evaluations) < budget.evaluations / 2;
    };
    add("Runs of {} ended with under half of their evaluations counted.", labels_with(is_unspent));
  }

  // Only a program that states its own count can get beyond the budget.
  void add_overspent_budgets() {
    add("Runs of {} stated a count above the evaluations budget for their result, and so had more "
        "evaluations than others.",
        labels_with([&](const RunRow& run) {
          return run.stale == 0 &&
                 static_cast<double>(run.best_evaluation) > budgets_[run.algorithm].evaluations;
        }));
  }

  // A user's code may ignore the seed. Runs that never improve on their first solution can be equal
  // by chance, so they are no evidence, and a few others may be equal by chance too.
  void add_identical_replications() {
    std::map<int, std::vector<Course>> by_algorithm;
    for (const RunRow& run : results_.records.runs) {
      if (!results_.algorithms[run.algorithm].is_external()) continue;
      std::string steps;
      for (const TraceRow& point : results_.records.trace(run))
        steps += pack(point.evaluation) + pack(point.cost);
      by_algorithm[run.algorithm].push_back(
          {run.instance, run.trace_count > 1, std::hash<std::string>()(steps)});
    }
    std::vector<std::string> all_alike;
    std::vector<std::string> many_alike;
    for (auto& [algorithm, runs] : by_algorithm) {
      std::ranges::sort(runs);
      std::size_t copies = 0;
      bool varies = false;
      for (std::size_t k = 1; k < runs.size(); ++k) {
        if (runs[k] == runs[k - 1] && runs[k].improves) ++copies;
        varies |= runs[k].instance == runs[k - 1].instance && runs[k] != runs[k - 1];
      }
      if (copies > 0 && (!varies || 4 * copies > runs.size()))
        (varies ? many_alike : all_alike).push_back(results_.algorithms[algorithm].label);
    }
    add("All replications of {} are the same run, so intervals and tests count it too often. Does "
        "it draw from a generator with a fixed seed?",
        all_alike);
    add("Over a quarter of the replications of {} are copies of another, so intervals and tests "
        "may count them too often. Is its generator seeded only once, as by the time of day on "
        "import?",
        many_alike);
  }

  void add_threads() {
    std::vector<std::int32_t> fewest(results_.instances.size(),
                                     std::numeric_limits<std::int32_t>::max());
    for (const RunRow& run : results_.records.runs)
      fewest[run.instance] = std::min(fewest[run.instance], run.threads);
    std::vector<std::string> pairs;
    for (const SummaryRow& row : summary_) {
      if (row.threads > fewest[row.instance])
        pairs.push_back(fmt::format("{} had {}", pair_name(row), row.threads));
    }
    add("Some runs had more threads than others: {}. ERT in seconds and the curves "
        "over seconds use wall time, and favour them; "
        "CPU time and evaluations compare like with like, and so does --threads 1.",
        pairs);
  }

  // Up to 5 % of an algorithm's CPU time may go uncounted without a caution.
  void add_uncounted_time() {
    std::vector<double> balance(results_.algorithms.size());
    for (const RunRow& run : results_.records.runs)
      balance[run.algorithm] += run.uncounted_cpu_seconds - 0.05 * run.cpu_seconds;
    std::vector<std::string> labels;
    for (std::size_t number = 0; number < balance.size(); ++number) {
      if (balance[number] > 0) labels.push_back(results_.algorithms[number].label);
    }
    add("The CPU time of {} is missing the work of threads that the algorithm started "
        "itself, and its wall time had their help.",
        labels);
  }

  void add_revisions() {
    std::map<int, std::map<int, std::int64_t>> counts;
    for (const RunRow& run : results_.records.runs) {
      if (run.stale == 0) ++counts[run.algorithm][run.revision];
    }
    std::vector<std::string> mixed;
    for (const auto& [algorithm, revisions] : counts) {
      if (revisions.size() == 1) continue;
      std::set<std::string> parts;
      for (const auto& [revision, runs] : revisions) {
        const std::string& name = results_.revisions[revision];
        parts.insert(fmt::format("{} with {}", name.empty() ? "none" : in_quotes(name),
                                 counted(runs, "run")));
      }
      mixed.push_back(fmt::format("{} ({})", results_.algorithms[algorithm].label,
                                  join({parts.begin(), parts.end()}, ", ")));
    }
    add("The row of an algorithm mixes revisions of its code for {}.", mixed);
  }

  void add_false_proofs() {
    const std::vector<ReferenceCost> by_instance = reference_costs(results_);
    std::vector<double> least(by_instance.size(), HUGE_VAL);
    for (const SummaryRow& row : summary_)
      least[row.instance] = std::fmin(least[row.instance], std::fmin(row.best, row.reference));
    std::vector<std::string> pairs;
    for (const SummaryRow& row : summary_) {
      if (row.lower_bound > least[row.instance] + by_instance[row.instance].tolerance)
        pairs.push_back(pair_name(row));
    }
    add("A known solution costs less than the lower bound of {}, so that bound is wrong.", pairs);
  }

  void add_unfinished_proofs() {
    for (const ProofRow& proof : results_.proofs) {
      const auto instance =
          std::ranges::find(results_.instances, proof.fingerprint, &InstanceRow::fingerprint);
      if (instance == results_.instances.end()) continue;
      lines.push_back(fmt::format(
          "The proof of {} is unfinished: after {}, the optimum lies between {} and {}.",
          instance->name, counted(proof.nodes, "node"), proof.lower_bound, proof.cost));
    }
  }

  void add_notices() {
    std::map<std::string, std::vector<std::string>> instances;
    for (const InstanceRow& instance : results_.instances) {
      std::istringstream notices(instance.notices);
      for (std::string notice; std::getline(notices, notice);)
        instances[notice].push_back(instance.name);
    }
    for (const auto& [notice, names] : instances)
      lines.push_back(fmt::format("Reading {}: {}.", listed(names), notice));
  }

  const Results& results_;
  const std::vector<SummaryRow>& summary_;
  const std::vector<StoredBudget> budgets_;
};

}  // namespace

std::vector<std::string> cautions(const Results& results, const std::vector<SummaryRow>& summary) {
  return Cautions(results, summary).lines;
}

}  // namespace uflab

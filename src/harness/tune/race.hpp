#pragma once

#include "harness/tune/proposer.hpp"
#include "harness/tune/run_supply.hpp"

namespace uflab {

/// Scores are compared member by member, and lower is better.
struct Score {
  /// The number of runs that failed or left a customer unserved.
  std::int64_t bad_runs = 0;
  /// These are means over the other runs.
  double gap = 0;
  double evaluations_to_best = 0;

  auto operator<=>(const Score&) const = default;  // NOLINT(modernize-use-nullptr)
};

/// Returns a text such as "a mean gap of 0.52%".
std::string score_text(const Score& score);

/// Successive halving: every setting gets a few runs, the best third three times as many, and so
/// on.
class Race {
 public:
  struct Outcome {
    Candidate winner;
    /// This is measured on seeds that had no part in choosing the finalists.
    Score score;
    Score baseline_score;
    /// If this is false, some gaps are measured from the best of an instance's first runs.
    bool has_references = true;
  };

  /// Only the best settings get all the runs of `full`. The baseline gets them from the start.
  Race(RunSupply& supply, const Space& space, const Sample& full);

  const History& history() const { return history_; }
  std::int64_t size() const { return std::ssize(candidates_); }

  /// Runs the new settings, and gives more runs to earlier ones that are now among the best.
  void add(const std::vector<Point>& points);

  /// How the best so far and the baseline compare.
  std::string standing() const;

  /// Chooses among the best few and the baseline, by new runs alone.
  Outcome finish(const Sample& fresh);

 private:
  std::vector<Score> run_and_score(const std::vector<AlgorithmRow>& algorithms,
                                   const Sample& sample);
  void fix_references(const std::vector<AlgorithmRow>& algorithms, const Sample& sample);
  Score score(const std::string& label, const Sample& sample) const;

  RunSupply& supply_;
  const Space& space_;
  /// The stage with the fewest runs comes first.
  const std::vector<Sample> stages_;
  const Candidate baseline_;
  /// There is one for each of the plan's instances.
  std::vector<double> references_;
  std::vector<Candidate> candidates_;
  History history_;
  /// These are indexes into `candidates_`, with the best first.
  std::vector<int> order_;
};

}  // namespace uflab

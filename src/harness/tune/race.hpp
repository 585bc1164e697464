#pragma once

#include "harness/tune/proposer.hpp"
#include "harness/tune/run_supply.hpp"

namespace uflab {

/// Lower is better, in this order.
struct Score {
  /// Runs that failed, or served not every customer.
  std::int64_t bad_runs = 0;
  /// Means over the other runs.
  double gap = 0;
  double evaluations_to_best = 0;

  auto operator<=>(const Score&) const = default;  // NOLINT(modernize-use-nullptr)
};

/// Such as "a mean gap of 0.52%".
std::string score_text(const Score& score);

/// Successive halving: every setting gets a few runs, the best third three times as many, and so
/// on.
class Race {
 public:
  struct Outcome {
    Candidate winner;
    /// On seeds that had no part in choosing the finalists.
    Score score;
    Score defaults_score;
    /// Otherwise some gaps are to the best of the first runs.
    bool has_references = true;
  };

  /// The best settings get all of `full`. The defaults do so at once.
  Race(RunSupply& supply, const Space& space, const Sample& full);

  const History& history() const { return history_; }
  std::int64_t size() const { return std::ssize(candidates_); }

  /// Runs new settings, and old ones that are among the best now.
  void add(const std::vector<Point>& points);

  /// How the best so far and the defaults compare.
  std::string standing() const;

  /// Chooses among the best few and the defaults, by new runs alone.
  Outcome finish(const Sample& fresh);

 private:
  std::vector<Score> run_and_score(const std::vector<AlgorithmRow>& algorithms,
                                   const Sample& sample);
  void fix_references(const std::vector<AlgorithmRow>& algorithms, const Sample& sample);
  Score score(const std::string& label, const Sample& sample) const;

  RunSupply& supply_;
  const Space& space_;
  /// The smallest first.
  const std::vector<Sample> stages_;
  const Candidate defaults_;
  /// By the plan's instance.
  std::vector<double> references_;
  std::vector<Candidate> candidates_;
  History history_;
  /// Of `candidates_`, the best first.
  std::vector<int> order_;
};

}  // namespace uflab

#pragma once

#include <string>

#include "results/records/results.hpp"
#include "support/error.hpp"

namespace uflab {

/// Two sets of results can't be one experiment. The message names the difference, but no file.
class Conflict : public InputError {
 public:
  using InputError::InputError;
};

/// Says why the runs of two rows with one name can't be pooled. Empty if they can.
std::string difference(const InstanceRow& earlier, const InstanceRow& later);
std::string difference(const AlgorithmRow& earlier, const AlgorithmRow& later);

inline bool is_built_in_revision(const std::string& revision) {
  return revision.starts_with("uflab ");
}

/// Says how a user's code under one label has changed, or is empty. Built-in code may change.
std::string code_difference(const AlgorithmRow& earlier, const AlgorithmRow& later);

/// The revision that the very same code had while more of its files were hashed, or else nothing.
std::string former_revision(const AlgorithmRow& row);

/// Adds to `kept` the parameters that only `same` has.
void complete_parameters(AlgorithmRow& kept, const AlgorithmRow& same);

/// What the results need to know of an algorithm's budget.
struct StoredBudget {
  /// With a time limit, a run needn't repeat exactly.
  double seconds = not_a_number;
  bool stop_at_reference = false;
  double iterations = not_a_number;
  double evaluations = not_a_number;

  /// Whether the run's result came late, or it went on for long after its time.
  bool is_overrun_by(const RunRow& run) const;
};
std::vector<StoredBudget> stored_budgets(const std::vector<AlgorithmRow>& algorithms);

}  // namespace uflab

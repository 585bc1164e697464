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

/// Why runs under these two namesakes can't be mixed, or empty if they can.
std::string difference(const InstanceRow& earlier, const InstanceRow& later);
std::string difference(const AlgorithmRow& earlier, const AlgorithmRow& later);

/// Why the user's code under one label isn't the same, or empty. A release may improve its own.
std::string code_difference(const AlgorithmRow& earlier, const AlgorithmRow& later);

/// Adds to `kept` the parameters that only `same` has.
void complete_parameters(AlgorithmRow& kept, const AlgorithmRow& same);

/// What the results need to know of an algorithm's budget.
struct StoredBudget {
  /// With a limit, the same run may end differently.
  double seconds = not_a_number;
  bool stop_at_reference = false;
  double iterations = not_a_number;
  double evaluations = not_a_number;

  /// Whether the run's result came late, or it went on for long after its time.
  bool is_overrun_by(const RunRow& run) const;
};
std::vector<StoredBudget> stored_budgets(const std::vector<AlgorithmRow>& algorithms);

}  // namespace uflab

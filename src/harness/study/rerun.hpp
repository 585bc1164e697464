#pragma once

// `uflab verify --rerun`: does stored runs again, which runs the user's code.

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "harness/plan/variant.hpp"
#include "solver/run/indexed_problem.hpp"

namespace uflab {

class Rerun {
 public:
  /// Chooses up to `count` of the runs that must repeat exactly, spread evenly over the algorithms.
  /// Users' code runs in `folder`, or else where it ran before. Throws InputError if no run can be
  /// repeated.
  Rerun(const Results& results, std::int64_t count, const Registry& registry,
        const std::optional<std::filesystem::path>& folder);

  /// The rows of the chosen runs, in order.
  const std::vector<std::size_t>& chosen() const { return chosen_; }

  /// Does the run again, and says how it differs from the stored one, or is empty. Throws
  /// std::runtime_error if the run fails.
  std::string difference(const RunRow& run, const IndexedProblem& problem) const;

 private:
  std::string compare(const RunRow& run, const IndexedProblem& problem) const;

  const Results& results_;
  std::vector<std::size_t> chosen_;
  std::map<int, PlannedVariant> variants_;
};

}  // namespace uflab

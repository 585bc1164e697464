#pragma once

#include <map>
#include <string>
#include <vector>

#include <gmock/gmock.h>

#include "solver/algorithms/registry.hpp"
#include "solver/run/run.hpp"
#include "support/error.hpp"

namespace uflab {

/// Small ranges give ties and zero costs.
inline InputCosts random_costs(Random& random, int sites, int customers) {
  const std::vector<int> ranges{1, 2, 4, 30, 1000, 2'000'000'000};
  const int fixed_range = ranges[random.below(6)];
  const int service_range = random.below(3) == 0 ? ranges[random.below(6)] : fixed_range;
  InputCosts input;
  for (int k = 0; k < sites; ++k) input.fixed.push_back(random.below(fixed_range));
  for (int k = 0; k < sites * customers; ++k) input.service.push_back(random.below(service_range));
  return input;
}

inline IndexedProblem prepare(InputCosts input) {
  return IndexedProblem(ScaledProblem(std::move(input), "test"));
}

inline RunOutcome run(const IndexedProblem& prepared, const std::string& name,
                      const Settings& settings, const RunRequest& request = {}) {
  return solve(prepared, make_variant(built_in_registry().find(name), settings), request);
}

inline std::vector<int> flipped(std::vector<int> open, int site) {
  if (std::erase(open, site) == 0) open.insert(std::ranges::lower_bound(open, site), site);
  return open;
}

/// Everything about a run but its times.
inline std::vector<double> path_of(const RunOutcome& outcome) {
  std::vector<double> path(outcome.open_sites.begin(), outcome.open_sites.end());
  for (const TracePoint& row : outcome.trace) {
    path.insert(path.end(), {static_cast<double>(row.iterations),
                             static_cast<double>(row.evaluations), row.cost});
  }
  path.push_back(static_cast<double>(outcome.evaluations));
  return path;
}

template <typename Error = InputError, typename Action>
std::string error_of(Action action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return "no error";
}

}  // namespace uflab

#pragma once

// One run of one variant. Every search of the command, the harness and the libraries starts here.

#include <atomic>
#include <cstdint>
#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

#include "solver/run/budgeted_run.hpp"
#include "solver/run/indexed_problem.hpp"
#include "solver/run/variant.hpp"
#include "support/numbers.hpp"
#include "uflab/solve.hpp"

namespace uflab {

inline constexpr int max_threads = 4096;

/// How a run stands, in the input's units. Another thread may read it meanwhile.
struct Standing {
  std::atomic<double> cost = HUGE_VAL;
  std::atomic<double> lower_bound = not_a_number;
};

struct RunRequest {
  std::int64_t seed = 1;
  std::int32_t replication = 0;
  int threads = 1;
  /// The cost at which `stop_at_reference` ends the run. The algorithm never sees it.
  double reference = not_a_number;
  /// The run ends early once this is true.
  const std::atomic<bool>* interrupt = nullptr;
  /// This is called when the untimed preparation is done, just before the run's clock starts.
  std::function<void()> on_start = {};
  /// The algorithm may read it.
  std::string instance_name = {};
  /// A run in this process keeps it up to date.
  Standing* standing = nullptr;
};

/// A new best solution: when it was found, and its cost in the input's units.
struct TracePoint : Moment {
  double cost = 0;
};

/// What a run has found, in the input's units. The moment is that of its end.
struct RunOutcome : Moment {
  double cost = 0;
  /// It is NaN if the algorithm gives none.
  double lower_bound = not_a_number;
  bool proven_optimal = false;
  std::vector<int> open_sites = {};
  /// It is empty only if the run was interrupted before its first solution.
  std::vector<TracePoint> trace = {};
  /// The run was cut short, so it doesn't show what its budget can do.
  bool interrupted = false;
  /// These three are as in Findings.
  bool killed = false;
  bool evaluations_known = true;
  std::vector<Log> logs = {};
  /// The seed of 31 bits that a user's function or program was offered, or 0 for C++.
  std::int32_t given_seed = 0;
};

/// Throws if the C++ algorithm can't keep to the problem's count, or needs a matrix that is too
/// large.
void require_fit(const ScaledProblem& problem, const std::string& algorithm);

/// The problem in the form that the algorithm needs, which `solve` would make otherwise. It throws
/// as `require_fit` does.
const IndexedProblem& prepare_for(const IndexedProblem& loaded, const Algorithm& algorithm,
                                  int threads);

/// Throws what the algorithm throws, and also if it claims a wrong cost or tries no solution.
RunOutcome solve(const IndexedProblem& loaded, const Variant& variant, const RunRequest& request);

/// The public constructor of `Problem`, with a count.
Problem make_problem(std::vector<double> fixed_costs, std::vector<double> service_costs,
                     std::optional<SiteCount> count, std::optional<int> threads);

/// The public `solve`, which also tells `standing` how it goes.
Solution solve(const Problem& problem, const Algorithm& algorithm, const SolveOptions& options,
               Standing* standing);

/// The count's sites can't serve every customer, or no way was found for them to.
class NoSolution : public std::runtime_error {
 public:
  NoSolution(const ScaledProblem& problem, bool proven);
  bool is_proven;
};

/// The first and the last step of `solve`, for a search that takes place in another process.
RunLimits limits_of(const Budget& budget, const ScaledProblem& problem, double reference);
RunOutcome outcome_of(Findings findings, const ScaledProblem& problem);

/// The outcome as a user wants it: with each customer's site, and without the open sites that cost
/// nothing and serve nobody, unless the count needs them.
Solution solution_of(const RunOutcome& outcome, const ScaledProblem& problem);

}  // namespace uflab

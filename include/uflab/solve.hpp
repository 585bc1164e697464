#pragma once

#include <atomic>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "uflab/algorithm.hpp"

namespace uflab {

/// A problem in the layouts that make searches fast. They are uflab's own, and may change.
struct IndexedProblem;

/// A problem that is ready to be solved any number of times, by any number of threads at once.
class Problem {
 public:
  /// `service_costs` has a row of customers for each site, with infinity where the site can't serve
  /// the customer. Bad costs throw std::runtime_error, with the place and the cause.
  Problem(std::vector<double> fixed_costs, std::vector<double> service_costs,
          std::optional<int> threads = {});

  /// These two are for uflab's own readers and writers.
  explicit Problem(std::shared_ptr<const IndexedProblem> indexed) : indexed_(std::move(indexed)) {}
  const IndexedProblem& indexed() const { return *indexed_; }

 private:
  std::shared_ptr<const IndexedProblem> indexed_;
};

struct SolveOptions {
  /// The algorithm's parameters, and the budgets "seconds", "iterations" and "evaluations". With no
  /// budget, `hybrid` gets a second for each million costs, and at least one. Without a matrix, it
  /// gets one for each thousand customers, and at most a minute. Another algorithm
  /// gets its default iterations, and at most a minute.
  std::map<std::string, Value> settings = {};
  std::int64_t seed = 1;
  /// The most threads to use. The default is OpenMP's.
  std::optional<int> threads = {};
  /// The cost at which the setting "stop_at_reference" ends the search, which never sees it.
  std::optional<double> reference = {};
  /// Another thread or a signal handler may set this flag to end the search early.
  const std::atomic<bool>* interrupt = nullptr;
};

/// Sites and customers count from 0, and costs are in the problem's own units.
struct Solution {
  double cost = 0;
  std::vector<int> open_sites = {};
  /// The site that serves each customer.
  std::vector<int> assignment = {};
  /// No solution costs less. Only some algorithms give one.
  std::optional<double> lower_bound = {};
  bool proven_optimal = false;
  bool interrupted = false;
  std::int64_t iterations = 0;
  std::int64_t evaluations = 0;
  /// How long the search took, and when it found this solution.
  double seconds = 0;
  double best_seconds = 0;
};

/// Searches with a built-in algorithm, or with one of your own, whose exceptions it passes on.
/// Throws std::runtime_error for a bad option, and if the search finds no solution that serves
/// everyone.
Solution solve(const Problem& problem, const std::string& algorithm = "hybrid",
               const SolveOptions& options = {});
Solution solve(const Problem& problem, const Algorithm& algorithm,
               const SolveOptions& options = {});

}  // namespace uflab

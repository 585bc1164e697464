#pragma once

#include <atomic>
#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>
#include <vector>

#include "solver/evaluate/evaluator.hpp"
#include "solver/run/logbook.hpp"
#include "uflab/algorithm.hpp"

namespace uflab {

class CostView;

inline constexpr std::int64_t unlimited = std::numeric_limits<std::int64_t>::max();

/// The first of these that is reached ends a run.
struct RunLimits {
  std::int64_t iterations = unlimited;
  std::int64_t evaluations = unlimited;
  double seconds = HUGE_VAL;
  /// A cost that is good enough.
  Cost target = -1;
  /// A lower bound this high shows that no solution is feasible.
  Cost forbidden = infinite_cost;

  bool has_seconds() const { return seconds != HUGE_VAL; }
};

/// How far a run has come.
struct Moment {
  std::int64_t iterations = 0;
  std::int64_t evaluations = 0;
  double seconds = 0;
  double cpu_seconds = 0;
};

struct Improvement {
  Moment moment;
  Cost cost = infinite_cost;
};

/// What a run has found, in integer costs.
struct Findings {
  std::vector<Improvement> improvements;
  /// These are the sites of the best solution.
  std::vector<int> open_sites;
  std::optional<Cost> lower_bound;
  Moment end;
  bool interrupted = false;
  /// The search was in another process, which had to be killed when its time was up.
  bool killed = false;
  /// It is false for a program that has only printed solutions. The counts are then of those.
  bool evaluations_known = true;
  std::vector<Log> logs;
};

/// The time since a run started.
class RunClock {
 public:
  virtual ~RunClock() = default;
  virtual double seconds() const = 0;
  virtual double cpu_seconds() const = 0;
};

/// The budget, the best solution and the trace of a run on one thread. Algorithms in every
/// language are measured by this class. All that it is given by reference must outlive it.
class BudgetedRun : public RunContext {
 public:
  /// The run ends early once `interrupt` is true.
  BudgetedRun(const CostIndex& index, const RunLimits& limits, const Random& random,
              const RunClock& clock, const std::atomic<bool>* interrupt = nullptr);
  /// This is for a search without a matrix, which must not ask for the index.
  BudgetedRun(const CostView& view, const RunLimits& limits, const Random& random,
              const RunClock& clock, const std::atomic<bool>* interrupt = nullptr);

  const CostIndex& index() const final;
  Random& random() final { return random_; }
  Cost best_cost() const final { return best_cost_; }
  const std::vector<int>& best_sites() const final { return findings_.open_sites; }
  bool next_iteration() final;
  bool should_stop() final;
  void count_evaluations(std::int64_t candidates) final;
  Cost evaluate(std::span<const int> open_sites) final;
  std::vector<Cost> evaluate_population(std::span<const std::vector<int>> solutions) final;
  std::span<const int> sorted_sites(int customer) const final;
  void submit(std::span<const int> open_sites, Cost cost) final;
  void submit_lower_bound(Cost bound) final;
  int threads() const override { return 1; }
  const std::any& prepared() const override;

  /// This is `should_stop`, except that a run may always evaluate its first solution, however late.
  bool refuses_evaluation() { return (evaluations_ > 0 || ended_) && should_stop(); }

  std::int64_t iterations() const { return iterations_; }
  /// The count never exceeds the budget.
  std::int64_t evaluations() const { return std::min(evaluations_, limits_.evaluations); }
  Moment now() const;
  /// Dates a value for a Logbook. Unlike `now`, it doesn't read the CPU clock, which is slow.
  LogEntry log_entry(double value) const {
    return {iterations_, evaluations(), clock_.seconds(), value};
  }

  /// Call it once, and last.
  Findings finish();

 protected:
  /// Returns the costs of solutions whose sites have been checked.
  virtual std::vector<Cost> costs_of(std::span<const std::vector<int>> solutions);
  virtual void on_improvement(const Improvement& /*improvement*/) {}
  virtual void on_bound(Cost /*bound*/) {}

 private:
  bool is_out_of_time() const;
  bool is_in_budget() const;
  /// Sorts the sites into `candidate_`.
  std::span<const int> checked(std::span<const int> open_sites);
  Cost cost_of(std::span<const int> open_sites);
  void keep_candidate(Cost cost);
  void check_if_solved();

  /// One of these two is null.
  const CostIndex* const index_ = nullptr;
  const CostView* const view_ = nullptr;
  const RunLimits limits_;
  const RunClock& clock_;
  const std::atomic<bool>* const interrupt_;
  Random random_;
  std::optional<Evaluator> evaluator_;

  std::int64_t iterations_ = 0;
  std::int64_t evaluations_ = 0;
  std::int64_t last_counted_iteration_ = 0;
  Cost best_cost_ = infinite_cost;
  /// The best solution is proven optimal or has reached the target, so nothing more counts.
  bool solved_ = false;
  bool ended_ = false;
  std::vector<int> candidate_;
  Findings findings_;
};

}  // namespace uflab

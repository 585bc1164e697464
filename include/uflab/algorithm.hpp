#pragma once

#include <any>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "uflab/instance.hpp"
#include "uflab/parameters.hpp"
#include "uflab/random.hpp"

namespace uflab {

/// An instance in the layouts that make evaluation fast. They are uflab's own, and may change.
class CostIndex;

/// Owns a run's random stream, budget, best solution and trace, so that every algorithm is measured
/// the same way. Use it from the thread that called the search. Only uflab implements it.
class RunContext {
 public:
  virtual ~RunContext() = default;

  virtual Random& random() = 0;

  /// Starts an iteration, or returns false when the run is over.
  virtual bool next_iteration() = 0;

  /// True when the run must end within the current iteration. Check it in long inner loops: what
  /// is found after the budget is spent doesn't count.
  virtual bool should_stop() = 0;

  /// The cost of opening these sites, or `infinite_cost` for none. It counts as one evaluation,
  /// and is kept if it is the best so far.
  virtual Cost evaluate(std::span<const int> open_sites) = 0;

  /// For a search that computes costs itself: counts the candidates that it has looked at.
  virtual void count_evaluations(std::int64_t candidates) = 0;

  /// Offers a solution that has been counted already. The cost of a new best is recomputed, and a
  /// wrong claim fails the run.
  virtual void submit(std::span<const int> open_sites, Cost cost) = 0;

  /// Claims that no solution costs less. The run ends, proven optimal, when its best meets this.
  virtual void submit_lower_bound(Cost bound) = 0;

  /// The best solution so far: `infinite_cost` and no sites until there is one.
  virtual Cost best_cost() const = 0;
  virtual const std::vector<int>& best_sites() const = 0;

  /// `evaluate` for each solution in turn, computed on all of the run's threads.
  virtual std::vector<Cost> evaluate_population(std::span<const std::vector<int>> solutions) = 0;

  /// The size of the OpenMP team that the run may use. A result must not depend on it.
  virtual int threads() const = 0;

  /// The customer's sites from the cheapest to the dearest, ties by number.
  virtual std::span<const int> sorted_sites(int customer) const = 0;

  /// What `Algorithm::prepare` returned. Other runs are reading it too.
  virtual const std::any& prepared() const = 0;

  /// What `Moves` works on.
  virtual const CostIndex& index() const = 0;

  /// Stores a measurement of your own with the run, beside the run's counts and time. Of each name,
  /// at most 512 values are kept, evenly spaced, with the first and the last. Throws
  /// std::invalid_argument for a 33rd name, and for one that isn't 1 to 48 bytes of plain text.
  /// `solve` keeps none of the values.
  virtual void log(std::string_view /*name*/, double /*value*/) {}

  /// Which run of an experiment this is. Replications count from 0. In `solve`, the name is empty
  /// and the replication is 0.
  virtual std::string instance_name() const { return {}; }
  virtual int replication() const { return 0; }
};

/// A rough idea of one iteration on an instance. It steers scheduling, and never a result.
struct Workload {
  double seconds = 0;
  double evaluations = 1;
  /// The most threads that the iteration can keep busy. With 1, each thread takes a run of its own.
  int threads = 1;
};

struct Algorithm {
  std::string name;
  std::string help;
  std::vector<Parameter> parameters;
  /// One run. Several threads call it at once, so it must keep no state between calls.
  std::function<void(const Instance&, const Parameters&, RunContext&)> search;
  /// The budget when a configuration sets none.
  std::int64_t default_iterations = 1000;
  /// Optional, and stored with each run. Change it when the search changes, and an experiment that
  /// has older runs isn't resumed by mistake.
  std::string revision = {};
  /// Optional work that runs share and that is charged to none. A rank calls it once for an
  /// instance and a setting of the parameters.
  std::function<std::any(const Instance&, const Parameters&)> prepare = {};
  /// Optional. Without it, a run has one thread.
  std::function<Workload(const Parameters&, double sites, double customers)> workload = {};
};

}  // namespace uflab

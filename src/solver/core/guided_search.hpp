#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "solver/core/linear_program.hpp"
#include "solver/core/methods.hpp"
#include "solver/core/sampler.hpp"
#include "uflab/algorithm.hpp"

namespace uflab {

/// Whether the gap is under 2 % of the incumbent's cost above the cheapest possible service.
bool is_tight(Cost cost, Cost bound, Cost least_service_cost);

/// Gives the run a first solution by `seed_solution`.
void seed_run(const CostView& view, RunContext& context);

/// A search for instances whose relaxation is tight, as with distances in a plane. It improves the
/// linear program and draws solutions near it in turn, and ends the run if the bound meets the
/// incumbent. The run must have a solution already.
class GuidedSearch {
 public:
  /// It draws up to `batch` solutions at a time, on the run's threads.
  GuidedSearch(const CostView& view, RunContext& context, int batch, bool with_swaps);
  GuidedSearch(const GuidedSearch&) = delete;
  GuidedSearch& operator=(const GuidedSearch&) = delete;

  /// Searches for about this much work, and returns how much it did.
  double run(double work);

  bool is_tight() const;
  /// Whether the linear program spreads each open site over many, so that it says little.
  bool is_loose() const { return !is_tight() && program_.fractional_share() > 0.75; }
  /// The bound has settled after a few rounds without a real gain, and stalled after many.
  bool is_settled() const { return idle_rounds_ >= 4; }
  bool has_stalled() const { return idle_rounds_ >= 30; }
  const LinearProgram& program() const { return program_; }

 private:
  double raise_bound();
  double bound_share() const;
  double prepare_sampler();
  double sample();
  Sampler::Sample draw(const Method& method, Random& random) const;
  void take_in(Service other);
  double taking_in_work() const;

  const CostView& view_;
  RunContext& context_;
  Team team_;
  int batch_;
  bool with_swaps_;
  /// It costs what the run's best solution does, but it may have moved on among equals.
  Service best_;
  LinearProgram program_;
  Cost bound_;
  std::int64_t rounds_ = 0;
  /// The bound at its last real gain, and the rounds since.
  double milestone_ = 0;
  std::int64_t idle_rounds_ = 0;
  bool has_shape_ = false;
  /// Work on the bound earns this credit, and sampling spends it.
  double sampling_credit_ = 0;

  std::unique_ptr<Sampler> sampler_;
  bool is_sampler_stale_ = true;
  Methods methods_;
  std::uint64_t batches_ = 0;
};

}  // namespace uflab

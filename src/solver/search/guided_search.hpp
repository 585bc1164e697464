#pragma once

#include <cstdint>
#include <vector>

#include "solver/bounds/linear_program.hpp"
#include "solver/bounds/relaxation.hpp"
#include "solver/search/walkers.hpp"

namespace uflab {

/// Whether the gap is under 2 % of the incumbent's cost above the cheapest possible service.
bool is_tight(const RunContext& context, Cost bound);

/// A search for instances whose relaxation is tight, as with distances in a plane. It improves the
/// linear program and rounds it in turn, and ends the run if the bound meets the incumbent.
class GuidedSearch {
 public:
  GuidedSearch(RunContext& context, Walkers& walkers, const Neighbourhood& start, bool with_swaps);

  /// Searches for about this much work, and returns how much it did.
  double run(double work);

  Cost bound() const { return bound_; }
  /// The bound has settled after a few rounds without a real gain, and stalled after many.
  bool is_settled() const { return idle_rounds_ >= 4; }
  bool has_stalled() const { return idle_rounds_ >= 30; }
  const LinearProgram& program() const { return program_; }

 private:
  double raise_bound();
  double bound_share() const;
  double sample();

  RunContext& context_;
  Walkers& walkers_;
  bool with_swaps_;
  LinearProgram program_;
  Relaxation relaxation_;
  /// Each walker rounds into a solution of its own.
  std::vector<Neighbourhood> samples_;
  Neighbourhood best_;
  Cost bound_;
  /// Rounds of the linear program since the bound last rose.
  std::int64_t idle_rounds_ = 0;
  /// Work on the bound earns this credit, and rounding spends it.
  double sampling_credit_ = 0;
};

}  // namespace uflab

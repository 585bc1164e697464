#pragma once

#include <cstdint>
#include <vector>

#include "solver/bounds/linear_program.hpp"
#include "solver/bounds/relaxation.hpp"
#include "solver/search/walkers.hpp"

namespace uflab {

/// Opens each site with a probability from the relaxation and the best solution, and descends from
/// there. Returns the work done.
double sample_and_descend(const Relaxation& relaxation, Neighbourhood& solution,
                          RunContext& context, bool with_swaps);

/// For instances whose relaxation is nearly exact, as with distances in a plane. It raises the
/// bound and rounds in turn, and ends the run with a proof if the two meet.
class GuidedSearch {
 public:
  GuidedSearch(RunContext& context, Walkers& walkers, const Neighbourhood& start, bool with_swaps);

  /// Searches for about this much work, and returns how much it did.
  double run(double work);

  /// True while the bound has stopped rising quickly.
  bool is_settled() const;
  /// True once it has for long.
  bool has_stalled() const;

  /// True if little of the best solution's avoidable cost lies above this bound, or its own.
  static bool suits(const RunContext& context, Cost bound);
  bool is_tight() const { return suits(context_, bound_); }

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
  /// One for each walker.
  std::vector<Neighbourhood> samples_;
  Neighbourhood best_;
  Cost bound_;
  /// Rounds of the linear program since the bound last rose.
  std::int64_t idle_rounds_ = 0;
  /// The work that the samples are owed.
  double bound_lead_ = 0;
};

}  // namespace uflab

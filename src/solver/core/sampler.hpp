#pragma once

#include <vector>

#include "solver/core/core_solution.hpp"
#include "solver/core/linear_program.hpp"
#include "uflab/random.hpp"

namespace uflab {

/// Draws good solutions from a core around the incumbent. Any number of threads may use it at once.
class Sampler {
 public:
  struct Sample {
    /// These are the view's sites.
    std::vector<int> open_sites;
    double work = 0;
  };

  /// The core must not be void. Without swaps, the annealing only flips sites.
  Sampler(Core core, const LinearProgram& program, bool with_swaps);
  Sampler(const Sampler&) = delete;
  Sampler& operator=(const Sampler&) = delete;

  struct Annealing {
    /// The first temperature, as a share of what a site is worth. It falls evenly to 0.
    double heat = 0;
    /// A sweep proposes a move for each site of the core.
    int sweeps = 1;
  };

  /// Anneals from these sites of the view, which must be in the core. It ends at an allowed count.
  Sample anneal(std::span<const int> open_sites, const Annealing& annealing, Random& random,
                const Team& team) const;

  /// Opens each site with about the probability that the linear program gives it, or mostly with a
  /// mix of that and the incumbent. The count may be off by a site or two.
  Sample round(std::span<const int> incumbent, Random& random) const;

  /// Goes on with the linear program's steps while it tilts each site's fixed cost more and more
  /// towards the side that the site leans to. It rounds what is left after `steps` for each tilt.
  /// With a `patch`, runs of about that many of the incumbent's sites are held open in turn.
  Sample dive(std::span<const int> incumbent, int steps, int patch, Random& random,
              const Team& team) const;

 private:
  class Walk;

  std::vector<int> places_of(std::span<const int> sites) const;

  Core core_;
  MoveLinks links_;
  std::vector<int> places_;
  std::vector<double> primal_;
  double count_multiplier_;
  bool with_swaps_;
  std::vector<float> unserved_;
  std::vector<double> fixed_;
  /// The mean of the contributions to the sites that the linear program opens.
  double worth_ = 0;
};

}  // namespace uflab

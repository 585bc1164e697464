#pragma once

#include <utility>
#include <vector>

#include "solver/core/core.hpp"
#include "solver/core/core_kernels.hpp"

namespace uflab {

/// Primal-dual steps on the linear relaxation of a core, after Chambolle and Pock. A multiplier
/// rises until its customer is served in full, and a site opens while its reduced cost is negative.
/// A count acts as one more fixed cost, which each step sets so that the sites' shares add up.
class PrimalDual {
 public:
  /// `primal` says how far each of the view's sites is open.
  PrimalDual(const Core& core, std::span<const double> primal, double count_multiplier);

  /// Makes this many steps, unless the team is stopped, and returns the work done.
  double run(int steps, const Team& team);

  /// How far the core's site is open, from 0 to 1.
  double primal(int site) const { return primal_[site]; }
  /// How far each multiplier has moved.
  const AlignedVector<float>& shifts() const { return shifts_; }
  double count_multiplier() const { return count_multiplier_; }

  /// Adds this to the site's fixed cost, in place of any earlier surcharge.
  void set_surcharge(int site, double cost) { costs_[site] = core_.reduced_costs[site] + cost; }

 private:
  struct alignas(cache_line_bytes) Scratch {
    std::vector<float> primal;
    AlignedVector<float> sums;
  };

  void move_multipliers(int block, Scratch& scratch);
  void move_sites(int first, int end);
  std::pair<int, int> sites_of(int part) const;
  core_kernels::Openness open_sites(const Team& team);
  void meet_count(const Team& team);

  const Core& core_;
  /// The sites are split into parts by their number alone, so the threads don't change a sum.
  static constexpr int max_parts = 16;
  int parts_;
  AlignedVector<float> shifts_;
  std::vector<double> costs_;
  std::vector<double> primal_;
  /// Where each site would move to if there were no count, and no limits of 0 and 1.
  std::vector<double> targets_;
  double count_multiplier_;
  /// How much the contributions have grown, by slot, and by site at the step before.
  std::vector<float> growth_;
  std::vector<double> earlier_growth_;
  std::vector<Scratch> scratch_;
};

}  // namespace uflab

#pragma once

#include <span>
#include <vector>

#include "solver/core/lagrangian_bound.hpp"
#include "solver/view/cost_view.hpp"

namespace uflab {

/// The few sites that are worth opening, or nearly, with their links to the customers. Within it, a
/// site is known by its place in `sites`.
///
/// Costs and multipliers are floats that count from the multipliers of a bound. So they are precise
/// where it matters, near those multipliers, however large the costs are.
struct Core {
  /// A multiplier may rise to its `reach`, and its steps are in proportion to its `scale`. If the
  /// team has been stopped, the core is void.
  Core(const CostView& costs, std::vector<int> chosen, const LagrangianBound& bound,
       std::span<const double> reach, std::span<const double> scales, const Team& team);

  int size() const { return static_cast<int>(sites.size()); }

  const CostView& view;
  std::vector<int> sites;
  std::vector<double> reduced_costs;
  std::vector<Links> blocks;
  double link_count = 0;

  /// A slot is a site and a block that is linked to it. Each block sums into slots of its own,
  /// which are then added in the blocks' order, so the threads don't change a sum.
  struct Slots {
    int first = 0;
    /// Each slot's site, and each link's slot within the block.
    std::vector<int> sites;
    std::vector<int> of_links;
  };
  std::vector<Slots> slots;
  /// The slots of site `k` are listed from `site_slot_starts[k]` on.
  std::vector<int> site_slot_starts;
  std::vector<int> site_slots;

  /// The limits of each multiplier.
  AlignedVector<float> floors;
  AlignedVector<float> ceilings;
  /// The step sizes of the multipliers and of the sites. The second is padded to whole tiles.
  AlignedVector<float> dual_steps;
  std::vector<double> primal_steps;

  /// The sum of the values in a site's slots.
  double sum_slots(int site, const std::vector<float>& values) const {
    double sum = 0;
    for (int k = site_slot_starts[site]; k < site_slot_starts[site + 1]; ++k)
      sum += values[site_slots[k]];
    return sum;
  }

 private:
  void make_slots(const Team& team);
  void size_steps(std::span<const double> scales, const Team& team);
};

}  // namespace uflab

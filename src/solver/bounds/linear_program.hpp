#pragma once

#include <cstdint>
#include <vector>

#include "solver/evaluate/neighbourhood.hpp"

namespace uflab {

/// Solves the linear relaxation by primal-dual steps, after Chambolle and Pock. A multiplier rises
/// until its customer is served in full, and a site opens while its reduced cost is negative. The
/// steps look only at a core of sites that are open or nearly worth opening, chosen anew for each
/// round. It works in floating point, so only `Relaxation` turns its multipliers into a safe bound.
class LinearProgram {
 public:
  /// The numbers are the same on any number of `threads`.
  LinearProgram(const CostIndex& index, const Neighbourhood& start, int threads);

  /// Makes a round of steps, and returns the work done.
  double improve();

  const std::vector<double>& multipliers() const { return multipliers_; }
  /// The lower bound that the multipliers give, but for rounding.
  double value() const { return value_; }
  /// How far each site is open, from 0 to 1.
  const std::vector<double>& primal() const { return primal_; }

 private:
  struct Link {
    double cost;
    /// The site's place in the core.
    int site;
  };
  struct Customer {
    double step;
    /// The multiplier stays below this, since dearer sites have no link.
    double ceiling;
    std::size_t first_link;
  };
  /// One thread works on a block of customers. Adding block by block fixes the order of a sum.
  struct alignas(cache_line_bytes) Block {
    int first = 0;
    int end = 0;
    std::vector<Customer> customers;
    /// Each customer's core sites, cheapest first, and then one of infinite cost.
    std::vector<Link> links;
    /// What the block adds to a sum for each site.
    std::vector<double> sums;
    std::int64_t active_pairs = 0;
  };

  template <typename Task>
  void sum_over_blocks(std::vector<double>& sums, std::size_t size, Task task);
  void evaluate();
  void sum_contributions(Block& block) const;
  void choose_core();
  void link_to_core(Block& block) const;
  void step();
  void move_multipliers(Block& block);

  const CostIndex& index_;
  int threads_;
  /// The starting solution's cost for each customer, above the cheapest possible service.
  double scale_;
  std::vector<Block> blocks_;
  std::vector<double> multipliers_;
  std::vector<double> primal_;
  /// For each site, the sum of how far the multipliers exceed its service costs.
  std::vector<double> contributions_;
  double value_ = 0;

  std::vector<int> core_;
  /// Each site's place in the core, or -1.
  std::vector<int> places_;
  std::vector<double> core_primal_;
  /// The core's contributions, at this step and the one before.
  std::vector<double> core_sums_;
  std::vector<double> previous_core_sums_;
  /// The weight of the customers that contribute to each site. Its step size is the inverse.
  std::vector<double> core_weights_;
};

}  // namespace uflab

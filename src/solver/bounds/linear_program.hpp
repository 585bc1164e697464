#pragma once

#include <cstdint>
#include <vector>

#include "solver/evaluate/cost_index.hpp"
#include "solver/evaluate/neighbourhood.hpp"

namespace uflab {

/// Solves the linear relaxation by primal-dual steps, after Chambolle and Pock. A customer's price
/// rises until open sites serve it in full, and a site opens as the offers outgrow its fixed cost.
/// The steps look only at a core of sites that are open or nearly paid for, which is chosen afresh
/// for each round. All is floating point, so it takes `Relaxation` to turn prices into a bound.
class LinearProgram {
 public:
  /// The numbers are the same on any number of `threads`.
  LinearProgram(const CostIndex& index, const Neighbourhood& start, int threads);

  /// Makes a round of steps, and returns the work done.
  double improve();

  const std::vector<double>& prices() const { return prices_; }
  /// The lower bound that the prices give, but for rounding.
  double value() const { return value_; }
  /// From 0 to 1.
  double openness(int site) const { return openness_[site]; }
  const std::vector<double>& openness() const { return openness_; }

 private:
  struct Link {
    double cost;
    /// A place in the core.
    int site;
  };
  struct Customer {
    double step;
    /// Its links are complete up to this price.
    double ceiling;
    std::size_t first_link;
  };
  /// Customers that one thread works on. Sums go block by block, whoever works them out.
  struct alignas(cache_line_bytes) Block {
    int first = 0;
    int end = 0;
    std::vector<Customer> customers;
    /// Each customer's core sites, cheapest first, and then one of infinite cost.
    std::vector<Link> links;
    /// What the block adds to a sum for each site.
    std::vector<double> sums;
    std::int64_t priced_pairs = 0;
  };

  template <typename Task>
  void sum_over_blocks(std::vector<double>& sums, std::size_t size, Task task);
  void price_all_sites();
  void offer_to_all_sites(Block& block) const;
  void choose_core();
  void link_to_core(Block& block) const;
  void step();
  void move_prices(Block& block);

  const CostIndex& index_;
  int threads_;
  /// What a customer pays on average, all told, above its cheapest site.
  double scale_;
  std::vector<Block> blocks_;
  std::vector<double> prices_;
  std::vector<double> openness_;
  std::vector<double> offers_;
  double value_ = 0;

  std::vector<int> core_;
  /// Each site's place in the core, or -1.
  std::vector<int> places_;
  std::vector<double> core_openness_;
  std::vector<double> core_offers_;
  std::vector<double> earlier_core_offers_;
  /// The weight of the customers that make each an offer. A site's step is one over it.
  std::vector<double> core_weights_;
};

}  // namespace uflab

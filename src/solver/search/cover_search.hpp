#pragma once

#include <cstdint>
#include <vector>

#include "solver/evaluate/cost_index.hpp"
#include "uflab/algorithm.hpp"

namespace uflab {

/// For instances that are set cover in disguise. A site covers the customers that it serves within
/// their price caps, and every optimal solution is a cover. The search swaps sites under a limit on
/// the fixed costs, and raises the weight of the customers left out, until it has a cover. It is
/// blind to service costs, so it samples many covers and lets the true cost choose.
class CoverSearch {
 public:
  explicit CoverSearch(RunContext& context);

  /// Whether few sites cover each customer, and the choice among them matters little beside the
  /// best solution's fixed costs.
  static bool suits(const RunContext& context);

  /// Searches for about this much work, and returns how much it did.
  double run(double work);

 private:
  void choose_limit();
  void restart();
  void step();
  void take_cover();
  void add(int site);
  void remove(int site);
  int best_to_add(std::span<const int> candidates, int barred) const;
  int best_to_remove(int barred) const;

  RunContext& context_;
  std::vector<std::span<const int>> sites_of_;
  std::vector<std::vector<int>> customers_of_;
  Cost least_fixed_cost_ = infinite_cost;
  /// One over each site's fixed cost.
  std::vector<double> thrift_;

  std::vector<int> open_;
  Cost fixed_total_ = 0;
  Cost fixed_limit_ = 0;
  /// The weight that an open site alone covers, or that a closed one would add.
  std::vector<std::int64_t> scores_;
  std::vector<std::int64_t> changed_at_;

  std::vector<std::int64_t> weights_;
  std::vector<int> cover_counts_;
  /// The exclusive or of the covering sites, which is the site itself when there is one.
  std::vector<int> cover_sums_;
  std::vector<int> uncovered_;
  std::vector<int> place_in_uncovered_;

  int last_added_ = -1;
  std::int64_t now_ = 0;
  std::int64_t restart_at_ = 0;
  std::int64_t restarts_ = 0;
  double work_ = 0;
  double work_at_restart_ = 0;
  double insisting_work_ = 0;
  bool insisting_ = false;
};

}  // namespace uflab

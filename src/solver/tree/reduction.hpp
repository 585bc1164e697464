#pragma once

#include <memory>
#include <span>
#include <vector>

#include "solver/core/lagrangian_bound.hpp"
#include "solver/tree/tree.hpp"

namespace uflab {

/// What is left of an instance for solutions that cost less than a cutoff. Reduced costs show that
/// most sites are then closed and some are open, so the rest may fit a small matrix even if the
/// whole doesn't.
class Reduction {
 public:
  /// Returns null if the matrix would have more than `most_costs`.
  static std::unique_ptr<Reduction> make(const CostView& view, const LagrangianBound& bound,
                                         std::span<const double> primal, Cost cutoff,
                                         double most_costs, const Team& team);

  /// True if nothing is left to choose, so that only `solution({})` may be below the cutoff.
  bool is_decided() const { return !index_; }

  const CostIndex& index() const { return *index_; }
  const Root& root() const { return root_; }
  /// A solution costs this much more in the whole instance.
  Cost offset() const { return offset_; }
  /// The whole instance's sites, for those of a solution here.
  std::vector<int> solution(std::span<const int> sites) const;

 private:
  void fill(const CostView& view, const Service& rest, std::span<const int> customers,
            CountLimits count, const Team& team);

  std::vector<int> open_;
  std::vector<int> free_;
  Cost offset_ = 0;
  Root root_;
  std::unique_ptr<Instance> instance_;
  std::unique_ptr<CostIndex> index_;
};

}  // namespace uflab

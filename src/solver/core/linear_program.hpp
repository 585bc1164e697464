#pragma once

#include <memory>
#include <vector>

#include "solver/core/core.hpp"

namespace uflab {

/// Solves the linear relaxation in rounds. A round makes steps on a core of sites, and then prices
/// all the sites, which gives a lower bound and shows which of them the next core needs.
///
/// The numbers are the same on any number of threads. A round in which the team is stopped gives no
/// bound.
class LinearProgram {
 public:
  LinearProgram(const CostView& view, const Service& start, Team team);

  /// Makes a round, and returns the work done.
  double improve();

  /// The best bound so far. It is null until a round has priced all the sites.
  const std::shared_ptr<const LagrangianBound>& best() const { return best_; }
  /// How far each site is open, from 0 to 1.
  const std::vector<double>& primal() const { return primal_; }
  /// This is near 0 if most sites are wholly open or closed, and near 1 if none is half open.
  double fractional_share() const;
  /// What the count adds to each fixed cost.
  double count_multiplier() const { return count_multiplier_; }

  /// A core in which to look for solutions. It has the incumbent's sites, and about `size` of the
  /// most promising ones, linked far enough for any one site to be closed.
  Core core_around(const Service& incumbent, int size) const;

 private:
  /// How much opening the site would add to the latest bound, if the count were a fixed cost.
  double slack(int site) const { return latest_->reduced_cost(site) + count_multiplier_; }
  double max_multiplier(int customer) const;
  double scale_of(int customer, double multiplier) const;
  int count_steps(const Core& core, double linking) const;
  std::vector<int> choose_sites() const;
  double price(std::vector<double> multipliers);

  const CostView& view_;
  Team team_;
  int rounds_ = 0;
  /// The next pricing takes one site in this many.
  int stride_ = 1;
  double start_cost_ = 0;
  std::vector<double> first_multipliers_;
  /// A multiplier's steps are in proportion to its scale, which follows how far it is above its
  /// customer's cheapest cost. So customers with large and small demands move alike.
  std::vector<double> least_scales_;
  std::vector<double> scales_;
  /// A multiplier may rise by this share of its scale in a round.
  std::vector<double> margins_;
  std::vector<double> primal_;
  double count_multiplier_ = 0;
  std::vector<bool> in_core_;
  std::shared_ptr<const LagrangianBound> latest_;
  std::shared_ptr<const LagrangianBound> best_;
};

}  // namespace uflab

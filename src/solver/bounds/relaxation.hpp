#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "solver/core/selection.hpp"
#include "solver/evaluate/cost_index.hpp"
#include "solver/view/team.hpp"
#include "solver/work_model.hpp"

namespace uflab {

/// The Lagrangian relaxation of "each customer is served once", whose formulas are in
/// docs/algorithms.md. Any multipliers give a lower bound. They are fixed-point integers, so the
/// bound has no rounding error.
class Relaxation {
 public:
  explicit Relaxation(const CostIndex& index);

  /// Starts with every site free, from the multipliers of Erlenkotter's dual ascent. With a count,
  /// the cost of a solution gives it an idea of what a site is worth.
  void start_by_dual_ascent(Cost incumbent, const StopCheck& should_stop);
  /// Starts with every site free, from multipliers in units of cost, which it rounds.
  void start_near(const std::vector<double>& multipliers);
  /// Starts from fixed-point multipliers. The sites that are neither open nor free are closed.
  void start(const std::vector<Cost>& multipliers, std::span<const int> open,
             std::span<const int> free);

  /// Makes one step of Barahona and Anbil's volume algorithm, aimed at the cost `target`.
  void step(Cost target);
  double step_work() const { return work_model::list_step(index_, active_pairs()); }
  /// True once the steps have become too short to raise the bound.
  bool has_stalled() const;

  // These four describe the best multipliers since the start.
  const std::vector<Cost>& multipliers() const { return best_.multipliers; }
  Cost bound() const { return to_cost(best_.value); }
  bool opens(int site) const { return best_.chosen[site] != 0; }
  /// The bound on the solutions that disagree with `opens` about a free site.
  Cost bound_if_flipped(int site) const;

  /// The share of recent steps that opened each site estimates its value in the linear relaxation.
  const std::vector<double>& primal() const { return primal_; }
  void set_primal(const std::vector<double>& primal) { primal_ = primal; }

  /// A multiplier and its upper limit, rounded down to units of cost.
  Cost multiplier(int customer) const { return best_.multipliers[customer] >> fraction_bits_; }
  Cost max_multiplier(int customer) const { return max_multipliers_[customer] >> fraction_bits_; }

  /// The number of service costs that were below their customer's multiplier in the last step.
  double active_pairs() const { return static_cast<double>(active_pairs_); }

 private:
  enum class Fix : std::uint8_t { free, open, closed };

  struct Point {
    std::vector<Cost> multipliers;
    std::vector<Cost> reduced_costs;
    std::vector<std::uint8_t> chosen;
    /// This is the choice among the free sites, if there is a count.
    std::optional<Selection> selection = {};
    Cost value = 0;
  };

  void restart();
  void solve(Point& point);
  void update_averages(const Point& point, double weight);
  void choose(Point& point);
  /// A bound may be rounded up, since costs are whole numbers.
  Cost to_cost(Cost value) const {
    return (value + (Cost{1} << fraction_bits_) - 1) >> fraction_bits_;
  }

  const CostIndex& index_;
  /// A fixed-point number is a cost times two to this power.
  int fraction_bits_ = 0;
  std::vector<Cost> min_multipliers_;
  std::vector<Cost> max_multipliers_;
  std::vector<Fix> fixes_;
  Point best_;
  Point trial_;

  // These describe the last point solved: the number of costs below each multiplier, and one minus
  // the number of times that each customer is served.
  std::vector<int> reach_;
  std::vector<double> subgradient_;
  std::int64_t active_pairs_ = 0;

  std::vector<Cost> free_costs_;
  std::vector<double> direction_;
  std::vector<double> primal_;
  double step_size_ = 0;
  int failures_ = 0;
};

}  // namespace uflab

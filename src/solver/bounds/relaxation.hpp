#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "solver/evaluate/cost_index.hpp"
#include "solver/evaluate/neighbourhood.hpp"
#include "uflab/algorithm.hpp"

namespace uflab {

enum class Fix : std::uint8_t { free, open, closed };

/// The Lagrangian relaxation of "each customer is served once". A customer offers a price, and a
/// site opens if the offers above its service costs pay its fixed cost. Any prices give a lower
/// bound. They are fixed-point integers, so the bound is exact, and a proof is a proof.
class Relaxation {
 public:
  explicit Relaxation(const CostIndex& index);

  /// Erlenkotter's dual ascent, until it is done or told to stop.
  std::vector<Cost> ascend(const std::function<bool()>& should_stop) const;

  /// The nearest prices to these, which are in units of cost.
  std::vector<Cost> nearest_prices(const std::vector<double>& prices) const;

  /// Starts from these prices, with some sites fixed.
  void start(const std::vector<Cost>& prices, const std::vector<Fix>& fixes);

  /// One step of Barahona and Anbil's volume algorithm, aimed at the cost `target`.
  void step(Cost target);

  /// True once the steps have become too short to raise the bound.
  bool has_stalled() const;

  // These four are for the best prices since `start`.
  const std::vector<Cost>& prices() const { return best_.prices; }
  Cost bound() const { return to_cost(best_.value); }
  bool opens(int site) const { return is_chosen(best_, site); }
  /// The bound on the solutions that disagree with `opens` about a free site.
  Cost bound_against(int site) const;

  /// The share of recent steps that opened the site: close to its value in the linear program.
  double openness(int site) const { return openness_[site]; }
  void set_openness(const std::vector<double>& openness) { openness_ = openness; }

  /// A price is a cost times two to this power.
  int fraction_bits() const { return fraction_bits_; }

  /// In units of cost. These limits keep the sum of the prices within 64 bits.
  Cost max_price(int customer) const { return max_prices_[customer] >> fraction_bits_; }

  /// The pairs of a site and a customer that the last step priced.
  std::int64_t priced_pairs() const { return priced_pairs_; }

 private:
  struct Point {
    std::vector<Cost> prices;
    /// Each site's fixed cost less the offers.
    std::vector<Cost> slacks;
    Cost value = 0;
  };

  void solve(Point& point);
  void blend(double share);
  bool is_chosen(const Point& point, int site) const {
    return fixes_[site] == Fix::open || (fixes_[site] == Fix::free && point.slacks[site] < 0);
  }
  /// Rounded up, since costs are whole numbers.
  Cost to_cost(Cost value) const {
    return (value + (Cost{1} << fraction_bits_) - 1) >> fraction_bits_;
  }

  const CostIndex& index_;
  int fraction_bits_ = 0;
  std::vector<Cost> min_prices_;
  std::vector<Cost> max_prices_;
  std::vector<Fix> fixes_;
  Point best_;
  Point trial_;

  // Of the last point solved: its open sites, how many sites each price reaches, and how many
  // times too few each customer is served.
  std::vector<std::uint8_t> chosen_;
  std::vector<int> reach_;
  std::vector<double> shortfall_;
  std::int64_t priced_pairs_ = 0;

  std::vector<double> direction_;
  std::vector<double> openness_;
  double step_size_ = 0;
  int failures_ = 0;
};

}  // namespace uflab

#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "solver/problem/decimal_scale.hpp"
#include "solver/problem/distance_kernels.hpp"

namespace uflab {

/// On the globe, `x` is the longitude and `y` the latitude, in degrees.
struct Position {
  double x = 0;
  double y = 0;
};

std::string_view describe(Metric metric);

/// Converts one of TSPLIB's GEO positions from degrees and minutes.
Position to_decimal_degrees(const Position& position);

/// Service costs that follow from coordinates: the distance times the customer's weight, rounded so
/// that sums with the fixed costs stay exact. They are the same on every machine.
class PointCosts {
 public:
  /// A pair that is more than `max_distance` apart costs infinity.
  PointCosts(Metric metric, const std::vector<Position>& sites,
             const std::vector<Position>& customers, const std::vector<double>& weights,
             double fixed_total, std::optional<double> max_distance);

  std::size_t customers() const { return customer_count_; }
  double at(std::size_t site, std::size_t customer) const;
  void write_row(std::size_t site, std::span<double> costs) const;

  /// How far the site is from each of these customers, whatever their weights.
  std::vector<double> distances(std::size_t site, std::span<const int> customers) const;

  /// None of the customer's costs is above this, unless it is infinite.
  double most(std::size_t customer) const;
  /// Every cost is a whole number when it is scaled by this many decimals.
  int decimals() const;
  /// False if rounding may have changed some product of a distance and a weight.
  bool is_exact() const { return is_whole_at(grid_.decimals()); }
  bool has_limit() const { return rule_.most_steps != HUGE_VAL; }

  /// The rule that gives the costs on another grid.
  DistanceRule rule_for(const DecimalScale& grid) const;
  const std::vector<Location>& site_points() const { return sites_; }
  const WeightedPoints& customer_points() const { return customers_; }
  /// Points that are `n` steps apart are less than `n + 1` times this apart in a straight line.
  double step_length() const;

 private:
  void write(std::size_t site, std::size_t first, std::span<double> costs) const;
  bool is_whole_at(int decimals) const;

  DistanceRule rule_;
  std::vector<Location> sites_;
  WeightedPoints customers_;
  std::size_t customer_count_;
  /// No site is more steps than this from a customer.
  double span_ = 0;
  DecimalScale grid_;
};

}  // namespace uflab

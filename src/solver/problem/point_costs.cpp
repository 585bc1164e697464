#include "solver/problem/point_costs.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numbers>
#include <numeric>

namespace uflab {
namespace {

// Maths libraries differ in the last bit of sin. Among millions of distances, that would round a
// few differently on another machine, so we sum the Taylor series ourselves.
struct SineAndCosine {
  double sine = 0;
  double cosine = 0;
};

SineAndCosine sine_and_cosine(double radians) {
  SineAndCosine result;
  double term = 1;
  for (int k = 1; k < 48; k += 2) {
    result.cosine += term;
    term *= radians / k;
    result.sine += term;
    term *= -radians / (k + 1);
  }
  return result;
}

double degrees_of(double degrees_and_minutes) {
  const double whole = std::trunc(degrees_and_minutes);
  return whole + 5 * (degrees_and_minutes - whole) / 3;
}

Location point_of(const Position& position, Metric metric) {
  if (!is_on_sphere(metric)) return {position.x, position.y};
  const auto turn = [&](double angle) {
    return sine_and_cosine(metric == Metric::tsplib_geo ? 3.141592 * degrees_of(angle) / 180
                                                        : std::numbers::pi * angle / 180);
  };
  const SineAndCosine east = turn(position.x);
  const SineAndCosine north = turn(position.y);
  return {north.cosine * east.cosine / 2, north.cosine * east.sine / 2, north.sine / 2};
}

WeightedPoints unweighted(const std::vector<Position>& positions, Metric metric) {
  WeightedPoints points;
  std::map<std::array<double, 3>, int> earlier;
  for (const Position& position : positions) {
    Location point = point_of(position, metric);
    // TSPLIB's formula has two nodes at one spot 1 apart, and only a node itself at 0. The kernels
    // can't tell nodes apart, so a repeated spot moves by some nanometres.
    if (metric == Metric::tsplib_geo) point.z += 1e-15 * earlier[{point.x, point.y, point.z}]++;
    points.push_back(point, 1);
  }
  points.pad();
  return points;
}

// Converts a distance in the user's units, such as km, to steps.
DecimalScale unit_of(Metric metric, const std::vector<Position>& sites,
                     const std::vector<Position>& customers) {
  if (is_on_sphere(metric) && metric != Metric::tsplib_geo) return DecimalScale(3);
  if (metric != Metric::straight) return DecimalScale(0);
  double extent = 0;
  for (const std::vector<Position>* places : {&sites, &customers}) {
    for (const Position& place : *places) {
      const double across = place.x - sites[0].x;
      const double up = place.y - sites[0].y;
      extent = std::max(extent, across * across + up * up);
    }
  }
  return DecimalScale(DecimalScale::decimals_within(std::sqrt(extent), 1e8, max_exact_decimals));
}

double most_steps_from(const DistanceRule& rule, const Location& point,
                       const WeightedPoints& others) {
  std::vector<double> steps(others.size());
  distance_kernels::write_costs(rule, point, others, 0, 1, 1, steps);
  return std::ranges::max(steps);
}

}  // namespace

std::string_view describe(Metric metric) {
  if (metric == Metric::great_circle) return "km on the great circle";
  if (metric == Metric::great_circle_miles) return "miles on the great circle";
  if (metric == Metric::straight_floor) return "straight distance, rounded down";
  return metric == Metric::straight ? "straight distance" : "TSPLIB's whole-number distance";
}

Position to_decimal_degrees(const Position& position) {
  return {degrees_of(position.x), degrees_of(position.y)};
}

PointCosts::PointCosts(Metric metric, const std::vector<Position>& sites,
                       const std::vector<Position>& customers, const std::vector<double>& weights,
                       double fixed_total, std::optional<double> max_distance)
    : customers_(unweighted(customers, metric)), customer_count_(customers.size()) {
  const DecimalScale unit = unit_of(metric, sites, customers);
  rule_ = {.metric = metric, .steps_per_unit = unit.up(1)};
  const WeightedPoints site_columns = unweighted(sites, metric);
  for (std::size_t site = 0; site < sites.size(); ++site) sites_.push_back(site_columns.at(site));

  // This follows from the triangle inequality, with room for rounding.
  span_ = 2 * most_steps_from(rule_, sites_[0], customers_) +
          most_steps_from(rule_, customers_.at(0), site_columns) + 3;
  const double service = unit.down(span_) * std::accumulate(weights.begin(), weights.end(), 0.0);
  // A fixed cost that stands for infinity must not round the distances away.
  const double total = service + std::min(fixed_total, 1e4 * service);
  grid_ = DecimalScale(DecimalScale::decimals_within(total, 0x1p49, max_exact_decimals));
  for (std::size_t k = 0; k < customer_count_; ++k)
    customers_.factors[k] = grid_.up(unit.down(weights[k]));

  if (max_distance && unit.up(*max_distance) < span_) {
    const double nearest = unit.round_up(*max_distance);
    span_ = rule_.most_steps = unit.down(nearest) > *max_distance ? nearest - 1 : nearest;
  }
}

void PointCosts::write(std::size_t site, std::size_t first, std::span<double> costs) const {
  const double power = DecimalScale(std::abs(grid_.decimals())).up(1);
  const bool coarse = grid_.decimals() < 0;
  distance_kernels::write_costs(rule_, sites_[site], customers_, first, coarse ? power : 1,
                                coarse ? 1 : power, costs);
}

double PointCosts::at(std::size_t site, std::size_t customer) const {
  std::array<double, tile_size> tile{};
  write(site, customer - customer % tile_size, tile);
  return tile[customer % tile_size];
}

void PointCosts::write_row(std::size_t site, std::span<double> costs) const {
  write(site, 0, costs);
}

std::vector<double> PointCosts::distances(std::size_t site, std::span<const int> customers) const {
  if (customers.empty()) return {};
  WeightedPoints chosen;
  for (const int customer : customers) chosen.push_back(customers_.at(customer), 1);
  chosen.pad();
  std::vector<double> lengths(customers.size());
  distance_kernels::write_costs(rule_, sites_[site], chosen, 0, 1, rule_.steps_per_unit, lengths);
  return lengths;
}

double PointCosts::most(std::size_t customer) const {
  return grid_.down(std::rint(span_ * customers_.factors[customer]));
}

// A factor has been rounded twice, so it counts as whole if it is that near to a whole number.
bool PointCosts::is_whole_at(int decimals) const {
  const DecimalScale coarser(grid_.decimals() - decimals);
  return std::ranges::all_of(customers_.factors, [&](double factor) {
    return std::abs(coarser.up(std::rint(coarser.down(factor))) - factor) <= 0x1p-51 * factor;
  });
}

int PointCosts::decimals() const {
  int decimals = std::min(0, grid_.decimals());
  while (decimals < grid_.decimals() && !is_whole_at(decimals)) ++decimals;
  return decimals;
}

DistanceRule PointCosts::rule_for(const DecimalScale& grid) const {
  DistanceRule rule = rule_;
  rule.to_grid = DecimalScale(grid.decimals() - grid_.decimals()).up(1);
  return rule;
}

double PointCosts::step_length() const {
  switch (rule_.metric) {
    case Metric::great_circle:
    case Metric::great_circle_miles:
    case Metric::tsplib_geo:
      return 0.5 / radius_in_steps(rule_.metric);
    case Metric::tsplib_att:
      return std::sqrt(10.0);
    case Metric::tsplib_maximum:
      return std::numbers::sqrt2;
    default:
      return 1 / rule_.steps_per_unit;
  }
}

}  // namespace uflab

#include "io/formats/distances.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <numeric>

#include "solver/problem/cost_grid.hpp"
#include "support/memory_at_hand.hpp"

namespace uflab {
namespace {

using std::numbers::pi;

// Maths libraries differ in the last bit of sin and asin. Among millions of distances, that would
// round a few differently on another machine, so we sum the Taylor series ourselves.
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

constexpr auto arcsine_terms = [] {
  std::array<double, 14> terms{};
  double product = 1;
  for (int k = 0; k < 14; ++k) {
    terms[k] = product / (2 * k + 1);
    product *= (2 * k + 1.0) / (2 * k + 2.0);
  }
  return terms;
}();

// Returns asin(sqrt(square)) within 1e-11, for a square up to 1/4. The even and odd terms are
// summed apart, so that the processor can overlap them.
inline double arcsine_of_root(double square) {
  const double fourth = square * square;
  double even = arcsine_terms[12];
  double odd = arcsine_terms[13];
  for (int k = 10; k >= 0; k -= 2) {
    even = even * fourth + arcsine_terms[k];
    odd = odd * fourth + arcsine_terms[k + 1];
  }
  return std::sqrt(square) * (even + odd * square);
}

/// A point on a sphere of diameter 1, where a chord's length is the sine of half its angle.
struct Point {
  double x;
  double y;
  double z;
};

inline double angle_between(const Point& a, const Point& b) {
  const double square =
      (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y) + (a.z - b.z) * (a.z - b.z);
  if (square <= 0.25) return 2 * arcsine_of_root(square);
  return pi - 4 * arcsine_of_root(std::max(0.0, 1 - std::sqrt(square)) / 2);
}

double degrees_of(double degrees_and_minutes) {
  const double whole = std::trunc(degrees_and_minutes);
  return whole + 5 * (degrees_and_minutes - whole) / 3;
}

std::vector<Point> on_sphere(const std::vector<Position>& positions, bool tsplib) {
  const auto turn = [&](double angle) {
    return sine_and_cosine(tsplib ? 3.141592 * degrees_of(angle) / 180 : pi * angle / 180);
  };
  std::vector<Point> points;
  points.reserve(positions.size());
  for (const Position& position : positions) {
    const SineAndCosine east = turn(position.x);
    const SineAndCosine north = turn(position.y);
    points.push_back(
        {north.cosine * east.cosine / 2, north.cosine * east.sine / 2, north.sine / 2});
  }
  return points;
}

inline double squared(const Position& a, const Position& b) {
  return (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y);
}

// This is std::rint without branches, for values from 0 to 2^52.
inline double nearest_whole(double value) { return (value + 0x1p52) - 0x1p52; }

struct Weighting {
  const std::vector<double>& weights;
  double fixed_total;
  int threads;
};

// `steps(a, b)` returns the distance in whole steps, such as metres. `unit` converts those to km.
template <typename Place, typename Steps>
std::vector<double> weigh_distances(const std::vector<Place>& sites,
                                    const std::vector<Place>& customers, const Weighting& weighting,
                                    DecimalScale unit, Steps steps) {
  // By the triangle inequality, no distance is much above `reach`.
  double from_site = 0;
  double to_customer = 0;
  for (const Place& there : customers) from_site = std::max(from_site, steps(sites[0], there));
  for (const Place& here : sites) to_customer = std::max(to_customer, steps(here, customers[0]));
  const double reach = unit.down(2 * from_site + to_customer + 3);
  const double service =
      reach * std::accumulate(weighting.weights.begin(), weighting.weights.end(), 0.0);
  // A fixed cost that stands for infinity must not round the distances away.
  const double total = service + std::min(weighting.fixed_total, 1e4 * service);
  const DecimalScale grid(DecimalScale::decimals_within(total, 0x1p49, max_exact_decimals));

  std::vector<double> factors = weighting.weights;
  for (double& factor : factors) factor = grid.up(unit.down(factor));
  std::vector<double> costs =
      large_table<double>(sites.size() * customers.size(), weighting.threads);
#pragma omp parallel for num_threads(weighting.threads) schedule(static) firstprivate(grid, steps)
  for (std::size_t site = 0; site < sites.size(); ++site) {
    const Place here = sites[site];
    double* row = &costs[site * customers.size()];
    for (std::size_t k = 0; k < customers.size(); ++k) row[k] = steps(here, customers[k]);
    for (std::size_t k = 0; k < customers.size(); ++k)
      row[k] = grid.down(nearest_whole(row[k] * factors[k]));
  }
  return costs;
}

DecimalScale unit_of_plane(const std::vector<Position>& sites,
                           const std::vector<Position>& customers) {
  double extent = 0;
  for (const std::vector<Position>* places : {&sites, &customers}) {
    for (const Position& place : *places) extent = std::max(extent, squared(place, sites[0]));
  }
  return DecimalScale(DecimalScale::decimals_within(std::sqrt(extent), 1e8, max_exact_decimals));
}

}  // namespace

std::string_view describe(Metric metric) {
  if (metric == Metric::great_circle) return "km on the great circle";
  return metric == Metric::straight ? "straight distance" : "TSPLIB's whole-number distance";
}

std::vector<double> costs_by_distance(Metric metric, const std::vector<Position>& sites,
                                      const std::vector<Position>& customers,
                                      const std::vector<double>& weights, double fixed_total,
                                      int threads) {
  const Weighting weighting{weights, fixed_total,
                            threads_for_table(sites.size() * customers.size(), threads)};
  if (metric == Metric::great_circle) {
    return weigh_distances(on_sphere(sites, false), on_sphere(customers, false), weighting,
                           DecimalScale(3), [](const Point& a, const Point& b) {
                             return nearest_whole(6'371'000 * angle_between(a, b));
                           });
  }
  if (metric == Metric::tsplib_geo) {
    return weigh_distances(on_sphere(sites, true), on_sphere(customers, true), weighting,
                           DecimalScale(), [](const Point& a, const Point& b) {
                             const double angle = angle_between(a, b);
                             return angle == 0 ? 0 : std::floor(6378.388 * angle + 1);
                           });
  }
  if (metric == Metric::straight) {
    const DecimalScale unit = unit_of_plane(sites, customers);
    return weigh_distances(sites, customers, weighting, unit,
                           [steps = unit.up(1)](const Position& a, const Position& b) {
                             return nearest_whole(steps * std::sqrt(squared(a, b)));
                           });
  }
  return weigh_distances(
      sites, customers, weighting, DecimalScale(), [metric](const Position& a, const Position& b) {
        const double across = std::abs(a.x - b.x);
        const double up = std::abs(a.y - b.y);
        if (metric == Metric::tsplib_manhattan) return std::floor(across + up + 0.5);
        if (metric == Metric::tsplib_maximum) return std::floor(std::max(across, up) + 0.5);
        if (metric == Metric::tsplib_att) return std::ceil(std::sqrt(squared(a, b) / 10));
        const double straight = std::sqrt(squared(a, b));
        return metric == Metric::tsplib_ceiling ? std::ceil(straight) : std::floor(straight + 0.5);
      });
}

void to_decimal_degrees(Geography& geography) {
  for (std::vector<Position>* places : {&geography.sites, &geography.customers}) {
    for (Position& place : *places) place = {degrees_of(place.x), degrees_of(place.y)};
  }
}

}  // namespace uflab

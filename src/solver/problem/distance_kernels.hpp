#pragma once

// The vector loops that turn coordinates into costs. They use only + - * / and square roots, which
// give the same bits with every instruction set.

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>

#include "support/memory.hpp"

namespace uflab {

enum class Metric : std::uint8_t {
  /// Kilometres on a sphere with a radius of 6,371 km, to the metre.
  great_circle,
  /// Euclidean, rounded so that the greatest distance from the first site has eight digits.
  straight,
  /// Euclidean, rounded down to a whole number, as in the literature on the p-median problem.
  straight_floor,
  /// TSPLIB's distances are whole numbers. Its GEO positions are degrees and minutes, as DDD.MM.
  tsplib_euclidean,
  tsplib_ceiling,
  tsplib_att,
  tsplib_manhattan,
  tsplib_maximum,
  tsplib_geo,
  /// Statute miles on the same sphere as `great_circle`, to a thousandth of a mile.
  great_circle_miles,
};

inline bool is_on_sphere(Metric metric) {
  return metric == Metric::great_circle || metric == Metric::great_circle_miles ||
         metric == Metric::tsplib_geo;
}

/// The radius of the sphere in the metric's steps.
inline double radius_in_steps(Metric metric) {
  if (metric == Metric::tsplib_geo) return 6378.388;
  return metric == Metric::great_circle ? 6'371'000 : 6'371'000 / 1.609344;
}

/// A point in the plane z = 0, or on a sphere of diameter 1, where a chord's length is the sine of
/// half its angle.
struct Location {
  double x = 0;
  double y = 0;
  double z = 0;
};

/// A distance is a whole number of steps, such as metres.
struct DistanceRule {
  Metric metric = Metric::straight;
  /// The steps in a unit of the coordinates, for `Metric::straight`.
  double steps_per_unit = 1;
  /// A pair that is farther apart costs infinity.
  double most_steps = HUGE_VAL;
  /// A cost is the steps times the customer's factor, rounded. `price` and `link` multiply that by
  /// this and round again, which brings it to the problem's grid.
  double to_grid = 1;
};

/// The kernels take customers in tiles, and `price` and `find_nearest` in leaves of four tiles.
inline constexpr int tile_size = 8;
inline constexpr int leaf_size = 32;

/// Customers, a column for each coordinate. The last one is repeated to fill a leaf.
struct WeightedPoints {
  AlignedVector<double> x;
  AlignedVector<double> y;
  AlignedVector<double> z;
  AlignedVector<double> factors;

  std::size_t size() const { return x.size(); }
  Location at(std::size_t k) const { return {x[k], y[k], z[k]}; }
  void push_back(const Location& point, double factor) {
    x.push_back(point.x);
    y.push_back(point.y);
    z.push_back(point.z);
    factors.push_back(factor);
  }
  void pad() {
    while (size() % leaf_size != 0) push_back(at(size() - 1), 0);
  }
};

namespace distance_kernels {

/// Writes the site's cost for each customer from `first` on, times `times` and divided by `over`.
void write_costs(const DistanceRule& rule, const Location& site, const WeightedPoints& customers,
                 std::size_t first, double times, double over, std::span<double> costs);

/// The tile or the leaf of customers that starts at `first`, and some of the `sites`.
struct Pairs {
  const DistanceRule& rule;
  const WeightedPoints& customers;
  std::size_t first;
  const Location* sites;
  std::span<const int> chosen;
};

/// Adds to each chosen site's sum how far the leaf's multipliers exceed its costs.
void price(const Pairs& pairs, const double* multipliers, double* sums);

/// Lists the chosen sites that cost some customer of the tile less than its `reach`, with the
/// tile's costs less `bases`, cut to `most`. Returns how many there are.
std::size_t link(const Pairs& pairs, const double* reach, const double* bases, double most,
                 int* linked, float* costs);

/// For each customer of the leaf, writes the nearest chosen site, the first among equals, and the
/// costs of the nearest and the second nearest.
void find_nearest(const Pairs& pairs, double* sites, double* first_costs, double* second_costs);

}  // namespace distance_kernels
}  // namespace uflab

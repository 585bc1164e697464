#pragma once

#include <string_view>
#include <vector>

#include "solver/problem/input_costs.hpp"

namespace uflab {

enum class Metric {
  /// Kilometres on a sphere with a radius of 6,371 km, to the metre.
  great_circle,
  /// Euclidean, rounded so that the greatest distance from the first site has eight digits.
  straight,
  /// TSPLIB's distances are whole numbers. Its GEO positions are degrees and minutes, as DDD.MM.
  tsplib_euclidean,
  tsplib_ceiling,
  tsplib_att,
  tsplib_manhattan,
  tsplib_maximum,
  tsplib_geo,
};

std::string_view describe(Metric metric);

/// Returns distance times weight, a row per site, rounded so that sums with the fixed costs stay
/// exact. It uses only + - * / and square roots, which give the same bits on every machine.
std::vector<double> costs_by_distance(Metric metric, const std::vector<Position>& sites,
                                      const std::vector<Position>& customers,
                                      const std::vector<double>& weights, double fixed_total,
                                      int threads);

/// Converts TSPLIB's GEO positions from degrees and minutes.
void to_decimal_degrees(Geography& geography);

}  // namespace uflab

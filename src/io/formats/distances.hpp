#pragma once

#include <string_view>
#include <vector>

#include "solver/problem/input_costs.hpp"

namespace uflab {

enum class Metric {
  /// Kilometres on a sphere with a radius of 6,371 km, to the metre.
  great_circle,
  /// To eight digits of the places' extent.
  straight,
  /// TSPLIB's, which are whole numbers. Its GEO positions are in degrees and minutes, as DDD.MM.
  tsplib_euclidean,
  tsplib_ceiling,
  tsplib_att,
  tsplib_manhattan,
  tsplib_maximum,
  tsplib_geo,
};

std::string_view describe(Metric metric);

/// A row per site of distance times weight, with as many decimals as leave sums exact beside fixed
/// costs of `fixed_total`. Only + - * / and square roots are used, which are the same everywhere.
std::vector<double> costs_by_distance(Metric metric, const std::vector<Position>& sites,
                                      const std::vector<Position>& customers,
                                      const std::vector<double>& weights, double fixed_total,
                                      int threads);

/// For TSPLIB's GEO positions.
void to_decimal_degrees(Geography& geography);

}  // namespace uflab

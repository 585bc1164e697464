#pragma once

// Random instances without a matrix, however small they are.

#include <numeric>

#include "common/brute_force.hpp"

namespace uflab {

/// Any metric, with repeated points, ties, zero and skewed demands, and on the globe the poles and
/// both sides of the date line. Half have a limit on the distance, within which some site lies.
inline InputCosts random_points(Random& random, int sites, int customers) {
  const auto metric = static_cast<Metric>(random.below(9));
  const bool on_globe = metric == Metric::great_circle || metric == Metric::tsplib_geo;
  const int side = random.below(2) == 0 ? 6 : 1000;
  const auto position = [&]() -> Position {
    const double x = random.below(side);
    const double y = random.below(side);
    if (!on_globe) return {x, y};
    return side == 6 ? Position{x < 3 ? 178 + x : x - 183, 90 - 15 * y}
                     : Position{0.36 * x - 180, 0.18 * y - 90};
  };
  std::vector<Position> at_sites(sites);
  std::vector<Position> at_customers(customers);
  std::ranges::generate(at_sites, position);
  std::ranges::generate(at_customers, position);
  const std::vector<double> demands{0, 1, 1, 2.5, 1000, std::sqrt(2.0)};
  const int kinds = 2 + random.below(5);
  std::vector<double> weights(customers);
  for (double& weight : weights) weight = demands[random.below(kinds)];

  InputCosts input;
  const int scale = random.below(3) * (on_globe ? 5000 : side);
  for (int site = 0; site < sites; ++site) input.fixed.push_back(scale + random.below(1 + scale));
  if (random.below(2) == 0) {
    const PointCosts distances(metric, at_sites, at_customers, std::vector(customers, 1.0), 0, {});
    double limit = 0;
    for (int customer = 0; customer < customers; ++customer) {
      double nearest = HUGE_VAL;
      for (int site = 0; site < sites; ++site)
        nearest = std::min(nearest, distances.at(site, customer));
      limit = std::max(limit, nearest);
    }
    input.max_distance = limit * (1 + random.below(2));
  }
  input.points = std::make_shared<PointCosts>(
      metric, at_sites, at_customers, weights,
      std::accumulate(input.fixed.begin(), input.fixed.end(), 0.0), input.max_distance);
  return input;
}

/// The finite costs of a matrix.
inline InputCosts as_lanes(InputCosts input) {
  Lanes lanes{input.customers()};
  for (std::uint32_t site = 0; site < input.sites(); ++site) {
    for (std::uint32_t customer = 0; customer < lanes.customers; ++customer) {
      const double cost = input.at(site, customer);
      if (std::isfinite(cost)) lanes.list.push_back({site, customer, cost});
    }
  }
  input.service = {};
  input.points.reset();
  input.lanes = std::make_shared<Lanes>(std::move(lanes));
  return input;
}

/// Gives some inputs statuses, and most a count. A site that some customer needs isn't closed.
inline InputCosts with_limits(InputCosts input, Random& random) {
  if (random.below(2) == 0) {
    input.statuses.resize(input.sites());
    const auto is_served = [&](std::size_t customer) {
      for (std::size_t site = 0; site < input.sites(); ++site) {
        if (input.status(site) != SiteStatus::closed && std::isfinite(input.at(site, customer)))
          return true;
      }
      return false;
    };
    for (int tries = 0; tries < 3; ++tries) {
      SiteStatus& status = input.statuses[random.below(static_cast<int>(input.sites()))];
      status = static_cast<SiteStatus>(random.below(3));
      for (std::size_t customer = 0; customer < input.customers(); ++customer) {
        if (!is_served(customer)) status = SiteStatus::free;
      }
    }
  }
  if (random.below(4) > 0) input.count = random_count(input, random);
  return input;
}

}  // namespace uflab

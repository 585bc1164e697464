#include "solver/bounds/quantized_costs.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

namespace uflab {
namespace {

constexpr Cost max_units = std::numeric_limits<std::int16_t>::max();
constexpr Cost max_fixed_cost = std::numeric_limits<std::int32_t>::max();

// Multipliers rise as sites close, so the range is this many times the highest at the root.
constexpr Cost headroom = 3;

Cost cheapest(const CostIndex& index, int customer) { return index.ranking(customer).costs[0]; }

// Customers whom the relaxation serves from the same site come together, since they tend to be
// within reach of the same other sites.
std::vector<int> customers_by_site(const CostIndex& index, const Relaxation& root) {
  std::vector<int> serving(index.customers());
  for (int customer = 0; customer < index.customers(); ++customer) {
    const Ranking ranking = index.ranking(customer);
    const Cost multiplier = root.multiplier(customer);
    int& site = serving[customer] = ranking.sites[0];
    for (int rank = 1; rank < index.sites() && ranking.costs[rank] <= multiplier; ++rank) {
      if (root.primal()[ranking.sites[rank]] > root.primal()[site]) site = ranking.sites[rank];
    }
  }
  std::vector<int> order(index.customers());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int customer) { return serving[customer]; });
  return order;
}

}  // namespace

Quantizer::Quantizer(const CostIndex& index, const Relaxation& root) {
  Cost highest_multiplier = 0;
  Cost highest_cap = 1;
  for (int customer = 0; customer < index.customers(); ++customer) {
    highest_multiplier =
        std::max(highest_multiplier, root.multiplier(customer) - cheapest(index, customer));
    highest_cap = std::max(highest_cap, root.max_multiplier(customer) - cheapest(index, customer));
  }
  const Cost range = std::min(highest_cap, headroom * (highest_multiplier + 1));
  factor_ = std::max<Cost>(1, max_units / range);
  divisor_ = (range + max_units - 1) / max_units;
}

std::int64_t Quantizer::to_units(Cost cost) const {
  constexpr Cost limit = Cost{1} << 40;
  return std::min(limit, rounds() ? cost / divisor_ : std::min(cost, limit) * factor_);
}

QuantizedCosts::QuantizedCosts(const CostIndex& index, const Relaxation& root)
    : quantizer(index, root),
      caps(round_up(index.customers(), dense::padding)),
      root_multipliers(caps.size()) {
  std::vector<Cost> least(index.customers());
  const auto up_to = [&](Cost limit, Cost cost) {
    return static_cast<std::int16_t>(std::min(limit, quantizer.to_units(cost)));
  };
  const std::vector<int> customers = customers_by_site(index, root);
  for (std::size_t k = 0; k < customers.size(); ++k) {
    least[k] = cheapest(index, customers[k]);
    caps[k] = up_to(max_units, root.max_multiplier(customers[k]) - least[k]);
    root_multipliers[k] = up_to(caps[k], root.multiplier(customers[k]) - least[k]);
  }
  service.resize(index.sites() * caps.size());
  for (int site = 0; site < index.sites(); ++site) {
    fixed.push_back(static_cast<std::int32_t>(
        std::min(max_fixed_cost, quantizer.to_units(index.instance().fixed_cost(site)))));
    const std::span<const Cost> costs = index.instance().service_costs(site);
    for (std::size_t k = 0; k < costs.size(); ++k)
      service[site * caps.size() + k] = up_to(caps[k], costs[customers[k]] - least[k]);
  }
}

}  // namespace uflab

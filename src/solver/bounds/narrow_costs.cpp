#include "solver/bounds/narrow_costs.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

namespace uflab {
namespace {

constexpr Cost max_price = std::numeric_limits<std::int16_t>::max();
constexpr Cost max_fixed_cost = std::numeric_limits<std::int32_t>::max();

// Prices rise as sites close. This many times the root's highest is enough.
constexpr Cost headroom = 3;

Cost cheapest(const CostIndex& index, int customer) { return index.ranking(customer).costs[0]; }

Cost root_price(const CostIndex& index, const Relaxation& root, int customer) {
  return (root.prices()[customer] >> root.fraction_bits()) - cheapest(index, customer);
}

Cost price_cap(const CostIndex& index, const Relaxation& root, int customer) {
  return root.max_price(customer) - cheapest(index, customer);
}

// Customers whom the relaxation serves from the same site come together, since they tend to be
// within reach of the same other sites.
std::vector<int> customers_by_site(const CostIndex& index, const Relaxation& root) {
  std::vector<int> serving(index.customers());
  for (int customer = 0; customer < index.customers(); ++customer) {
    const Ranking ranking = index.ranking(customer);
    const Cost price = root.prices()[customer] >> root.fraction_bits();
    int& site = serving[customer] = ranking.sites[0];
    for (int rank = 1; rank < index.sites() && ranking.costs[rank] <= price; ++rank) {
      if (root.openness(ranking.sites[rank]) > root.openness(site)) site = ranking.sites[rank];
    }
  }
  std::vector<int> order(index.customers());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int customer) { return serving[customer]; });
  return order;
}

}  // namespace

NarrowScale::NarrowScale(const CostIndex& index, const Relaxation& root) {
  Cost highest_price = 0;
  Cost highest_cap = 1;
  for (int customer = 0; customer < index.customers(); ++customer) {
    highest_price = std::max(highest_price, root_price(index, root, customer));
    highest_cap = std::max(highest_cap, price_cap(index, root, customer));
  }
  const Cost range = std::min(highest_cap, headroom * (highest_price + 1));
  factor_ = std::max<Cost>(1, max_price / range);
  divisor_ = (range + max_price - 1) / max_price;
}

std::int64_t NarrowScale::narrow(Cost cost) const {
  constexpr Cost limit = Cost{1} << 40;
  return std::min(limit, rounds() ? cost / divisor_ : std::min(cost, limit) * factor_);
}

NarrowCosts::NarrowCosts(const CostIndex& index, const Relaxation& root)
    : scale(index, root),
      caps(round_up(index.customers(), dense::padding)),
      root_prices(caps.size()) {
  std::vector<Cost> least(index.customers());
  const auto up_to = [&](Cost limit, Cost cost) {
    return static_cast<std::int16_t>(std::min(limit, scale.narrow(cost)));
  };
  const std::vector<int> customers = customers_by_site(index, root);
  for (std::size_t k = 0; k < customers.size(); ++k) {
    least[k] = cheapest(index, customers[k]);
    caps[k] = up_to(max_price, price_cap(index, root, customers[k]));
    root_prices[k] = up_to(caps[k], root_price(index, root, customers[k]));
  }
  service.resize(index.sites() * caps.size());
  for (int site = 0; site < index.sites(); ++site) {
    fixed.push_back(static_cast<std::int32_t>(
        std::min(max_fixed_cost, scale.narrow(index.instance().fixed_cost(site)))));
    const std::span<const Cost> costs = index.instance().service_costs(site);
    for (std::size_t k = 0; k < costs.size(); ++k)
      service[site * caps.size() + k] = up_to(caps[k], costs[customers[k]] - least[k]);
  }
}

}  // namespace uflab

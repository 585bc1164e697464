#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <vector>

#include "common/helpers.hpp"

namespace uflab {

/// The cost of each set of sites, with site k as bit k, by plain loops over `fixed(site)` and
/// `service(site, customer)`. The empty set costs `none`.
template <typename Number, typename Fixed, typename Service>
std::vector<Number> cost_of_every_set(int sites, int customers, Number none, Fixed fixed,
                                      Service service) {
  std::vector<Number> costs{none};
  for (unsigned open = 1; open < 1U << sites; ++open) {
    std::vector<Number> paid(customers, none);
    Number cost = 0;
    for (int site = 0; site < sites; ++site) {
      if ((open >> site & 1) == 0) continue;
      cost += fixed(site);
      for (int k = 0; k < customers; ++k) paid[k] = std::min(paid[k], service(site, k));
    }
    for (const Number service_cost : paid) cost += service_cost;
    costs.push_back(cost);
  }
  return costs;
}

inline std::vector<Cost> cost_of_every_set(const Instance& instance) {
  return cost_of_every_set(
      instance.sites(), instance.customers(), infinite_cost,
      [&](int site) { return instance.fixed_cost(site); },
      [&](int site, int customer) { return instance.service_cost(site, customer); });
}

/// The least cost of the sets that keep to the input's count and statuses.
inline double brute_force(const InputCosts& input) {
  const std::vector<double> costs = cost_of_every_set(
      static_cast<int>(input.sites()), static_cast<int>(input.customers()), HUGE_VAL,
      [&](int site) { return input.fixed[site]; },
      [&](int site, int customer) { return input.at(site, customer); });
  double least = HUGE_VAL;
  for (unsigned open = 1; open < costs.size(); ++open) {
    const int count = std::popcount(open);
    bool is_allowed = !input.count || count == input.count->number ||
                      (count < input.count->number && !input.count->is_exact);
    for (std::size_t site = 0; site < input.sites(); ++site) {
      is_allowed &=
          input.status(site) != ((open >> site & 1) == 0 ? SiteStatus::open : SiteStatus::closed);
    }
    if (is_allowed) least = std::min(least, costs[open]);
  }
  return least;
}

/// Whether the run has proven this optimum, or that there is no solution if it is infinite.
inline testing::AssertionResult is_proof_of(const RunOutcome& run, double optimum) {
  const bool holds = std::isinf(optimum) ? run.cost == optimum && run.lower_bound == optimum
                                         : run.proven_optimal && run.lower_bound <= run.cost &&
                                               std::abs(run.cost - optimum) <= 1e-9 * optimum;
  return testing::AssertionResult(holds)
         << "cost " << run.cost << ", bound " << run.lower_bound << ", optimum " << optimum;
}

/// A count that the input's statuses allow.
inline SiteCount random_count(const InputCosts& input, Random& random) {
  const auto open = std::max<std::int64_t>(1, std::ranges::count(input.statuses, SiteStatus::open));
  const auto usable =
      std::ssize(input.fixed) - std::ranges::count(input.statuses, SiteStatus::closed);
  return {open + random.below(static_cast<int>(usable - open + 1)), random.below(2) == 0};
}

/// As many sites as the view's count allows.
inline std::vector<int> random_sites(const CostView& view, Random& random) {
  std::vector<int> sites = view.site_order();
  random.shuffle(sites);
  const CountLimits count = view.terms().count;
  sites.resize(count.least + random.below(count.most - count.least + 1));
  std::ranges::sort(sites);
  return sites;
}

/// Whole numbers. A third are covering problems with forbidden pairs, and a third have costs
/// without structure. The relaxations of both are weak enough to need branching.
inline InputCosts small_costs(Random& random, int most_sites = 9, int most_customers = 12) {
  const int sites = 1 + random.below(most_sites);
  const int customers = 1 + random.below(most_customers);
  InputCosts input = random_costs(random, sites, customers);
  const int kind = random.below(3);
  if (kind == 1) {
    const int range = 2 + random.below(100);
    const int fixed = customers * range / 8;
    for (double& cost : input.fixed) cost = fixed + random.below(3);
    for (double& cost : input.service) cost = random.below(range);
  } else if (kind == 2) {
    for (double& cost : input.fixed) cost = 50 + random.below(3);
    for (double& cost : input.service) cost = random.below(4) == 0 ? random.below(3) : HUGE_VAL;
    for (int k = 0; k < 2 * customers; ++k)
      input.service[random.below(sites) * customers + k / 2] = 1;
  }
  return input;
}

/// Gives the costs more digits than 16 bits hold: decimals, full precision with its ties kept, or
/// ties that are broken far down.
inline InputCosts with_fractions(InputCosts input, Random& random) {
  const int kind = random.below(3);
  for (std::vector<double>* costs : {&input.fixed, &input.service}) {
    for (double& cost : *costs) {
      if (kind == 0) cost += random.below(1000) / 1000.0;
      if (kind == 1) cost *= std::sqrt(2.0);
      if (kind == 2) cost += random.below(3) * 1e-6;
    }
  }
  return input;
}

}  // namespace uflab

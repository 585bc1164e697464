#include "solver/search/local_search.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "solver/search/random_moves.hpp"

namespace uflab {
namespace {

int improve_by_flips(Neighbourhood& solution, RunContext& context) {
  const std::vector<std::int64_t> none_barred(solution.sites());
  int flips = 0;
  for (; !context.should_stop(); ++flips) {
    const std::span<const int> cheapest = solution.cheapest_flips(none_barred, 0);
    context.count_evaluations(solution.sites());
    if (cheapest.empty() || solution.flip_delta(cheapest[0]) >= 0) break;
    solution.flip(random_item(cheapest, context.random()));
    context.submit(solution.open_sites(), solution.cost());
  }
  return flips;
}

// Tries each open site once. Returns how many it swapped.
int improve_by_swaps(Neighbourhood& solution, RunContext& context) {
  std::vector<int> open_sites = solution.open_sites();
  context.random().shuffle(open_sites);
  int swaps = 0;
  for (const int leaving : open_sites) {
    if (context.should_stop()) break;
    const Neighbourhood::Swap swap = solution.best_swap(leaving);
    context.count_evaluations(solution.sites() - solution.open_count());
    if (swap.delta >= 0) continue;
    solution.swap(swap.entering, leaving);
    ++swaps;
    context.submit(solution.open_sites(), solution.cost());
  }
  return swaps;
}

}  // namespace

Neighbourhood first_solution(RunContext& context) {
  Random& random = context.random();
  const CostIndex& index = context.index();
  // With one site open, a flip reads most of the matrix, so a large instance starts with more.
  constexpr double starts_per_cost = 1e-6;
  const double starts =
      std::min(starts_per_cost * index.sites() * index.customers(), std::sqrt(index.sites()));
  std::vector<int> sites{random.below(index.sites())};
  while (static_cast<double>(sites.size()) + 1 < starts)
    sites.push_back(random.below(index.sites()));
  std::ranges::sort(sites);
  sites.erase(std::unique(sites.begin(), sites.end()), sites.end());
  context.evaluate(sites);
  Neighbourhood solution(index, sites);
  improve_by_flips(solution, context);
  return solution;
}

double descend(Neighbourhood& solution, RunContext& context, bool with_swaps) {
  context.submit(solution.open_sites(), solution.cost());
  double flips = 1;
  for (int swaps = 1; swaps > 0;) {
    flips += improve_by_flips(solution, context);
    if (!with_swaps) break;
    swaps = improve_by_swaps(solution, context);
    flips += 2 * swaps + work_model::flips_per_swap_scan * solution.open_count();
  }
  return flips * work_model::flip(context.index(), solution.open_count());
}

double round_and_descend(std::span<const double> primal, Neighbourhood& solution,
                         RunContext& context, bool with_swaps) {
  std::vector<int> open;
  Random& random = context.random();
  // On a large instance no draw is right everywhere, so most draws keep much of the incumbent.
  const double pull = random.below(4) == 0 ? 0 : 0.5;
  for (int site = 0; site < solution.sites(); ++site) {
    const double in_best = std::ranges::binary_search(context.best_sites(), site) ? 1 : 0;
    if (random.uniform() < pull * in_best + (1 - pull) * primal[site]) open.push_back(site);
  }
  context.count_evaluations(1);
  if (open.empty()) return solution.sites();
  solution.assign(open);
  const double assigning = work_model::flips_per_assigned_site * solution.open_count() *
                           work_model::flip(context.index(), solution.open_count());
  return assigning + descend(solution, context, with_swaps);
}

std::vector<int> recombine(const CostIndex& index, const Neighbourhood& base,
                           const Neighbourhood& other) {
  std::vector<int> parents(index.sites());
  std::iota(parents.begin(), parents.end(), 0);
  const auto group_of = [&](int site) {
    while (parents[site] != site) site = parents[site] = parents[parents[site]];
    return site;
  };
  const auto differs = [&](int site) { return base.is_open(site) != other.is_open(site); };

  // Add up what going over to `other` changes in the cost, first by site and then by group.
  std::vector<Cost> changes(index.sites());
  for (int customer = 0; customer < index.customers(); ++customer) {
    const int from = base.site_of(customer);
    const int to = other.site_of(customer);
    if (differs(from) && differs(to)) parents[group_of(from)] = group_of(to);
    changes[differs(from) ? from : to] +=
        other.service_cost(customer) - base.service_cost(customer);
  }
  std::vector<Cost> group_changes(index.sites());
  for (int site = 0; site < index.sites(); ++site) {
    if (!differs(site)) continue;
    const Cost fixed = index.instance().fixed_cost(site);
    group_changes[group_of(site)] += changes[site] + (other.is_open(site) ? fixed : -fixed);
  }

  std::vector<int> open_sites;
  for (int site = 0; site < index.sites(); ++site) {
    if ((group_changes[group_of(site)] < 0 ? other : base).is_open(site))
      open_sites.push_back(site);
  }
  return open_sites;
}

}  // namespace uflab

#include "solver/search/descent.hpp"

#include <algorithm>
#include <cmath>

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
  // With one site open, a flip goes through most of the matrix.
  const double starts =
      std::min(1e-6 * index.sites() * index.customers(), std::sqrt(index.sites()));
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
    flips += 2 * swaps + 0.7 * solution.open_count();
  }
  return flips * flip_work(context.index(), solution.open_count());
}

double flip_work(const CostIndex& index, int open_sites) {
  const double customers_per_site = static_cast<double>(index.customers()) / open_sites;
  const double sites_per_open = static_cast<double>(index.sites()) / open_sites;
  // On a large instance, each customer's ranking has to come from memory.
  const double fetching = std::min(200.0, 2e-5 * index.sites() * index.customers());
  return 60 + 0.1 * (index.sites() + index.customers()) +
         customers_per_site * (20 + sites_per_open + fetching);
}

}  // namespace uflab

#include "solver/search/local_search.hpp"

#include <algorithm>
#include <cmath>

#include "solver/search/random_moves.hpp"

namespace uflab {
namespace {

void improve_by_flips(Neighbourhood& solution, RunContext& context) {
  const std::vector<std::int64_t> none_barred(solution.sites());
  while (!context.should_stop()) {
    const std::span<const int> cheapest = solution.cheapest_flips(none_barred, 0);
    context.count_evaluations(solution.sites());
    if (cheapest.empty() || solution.flip_delta(cheapest[0]) >= 0) break;
    solution.flip(random_item(cheapest, context.random()));
    context.submit(solution.open_sites(), solution.cost());
  }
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

}  // namespace uflab

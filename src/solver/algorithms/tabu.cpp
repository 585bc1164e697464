// Tabu search over flips, after Michel and Van Hentenryck (2004). It uses the public headers alone,
// so that a search of your own can do all that it does.

#include <algorithm>

#include "uflab/algorithm.hpp"
#include "uflab/moves.hpp"

namespace uflab {
namespace {

int any_of(std::span<const int> sites, Random& random) {
  return sites.size() == 1 ? sites[0] : sites[random.below(static_cast<int>(sites.size()))];
}

// To leave a local optimum, it closes a random site, or opens one if only one is open.
int escape(const Moves& solution, int sites, Random& random) {
  const std::vector<int>& open = solution.open_sites();
  if (open.size() > 1) return any_of(open, random);
  const int closed = random.below(sites - 1);
  return closed < open[0] ? closed : closed + 1;
}

void tabu_search(const Instance& instance, const Parameters& parameters, RunContext& run) {
  const std::int64_t min_tenure = parameters.integer("min_tenure");
  const std::int64_t max_tenure = std::max(min_tenure, parameters.integer("max_tenure"));
  Random& random = run.random();
  const int sites = instance.sites();

  Moves solution(run, random_solution(sites, random));
  run.evaluate(solution.open_sites());
  std::vector<std::int64_t> tabu_until(sites, 0);
  std::int64_t tenure = max_tenure;

  for (std::int64_t now = 0; sites > 1 && run.next_iteration(); ++now) {
    const std::span<const int> cheapest = solution.cheapest_flips(tabu_until, now);
    run.count_evaluations(sites);
    const Cost delta = cheapest.empty() ? infinite_cost : solution.flip_delta(cheapest[0]);
    const int site = delta <= 0 ? any_of(cheapest, random) : escape(solution, sites, random);
    // Progress shortens the tenure, and a plateau lengthens it.
    if (delta <= 0) tenure = std::clamp(tenure + (delta < 0 ? -1 : 1), min_tenure, max_tenure);
    solution.flip(site);
    tabu_until[site] = now + 1 + tenure;
    if (solution.cost() < run.best_cost()) run.submit(solution.open_sites(), solution.cost());
  }
}

}  // namespace

Algorithm tabu_algorithm() {
  return {.name = "tabu",
          .help = "Tabu search. An iteration makes the best allowed flip, or closes a random site.",
          .parameters = {Parameter::integer("min_tenure", 2, 0, 1'000'000,
                                            "fewest iterations that a flipped site stays tabu"),
                         Parameter::integer("max_tenure", 10, 0, 1'000'000,
                                            "most iterations that a flipped site stays tabu")},
          .search = tabu_search,
          .default_iterations = 10'000,
          .workload = [](const Parameters& /*parameters*/, double sites, double customers) {
            constexpr double overhead = 1e-7;      // Even the smallest flip takes these seconds.
            constexpr double per_customer = 1e-8;  // A flip updates some of the customers.
            constexpr double per_site = 3e-10;     // Choosing a flip scans the sites.
            return Workload{overhead + per_customer * customers + per_site * sites, sites};
          }};
}

}  // namespace uflab

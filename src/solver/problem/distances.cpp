#include "solver/problem/distances.hpp"

#include <cmath>
#include <map>

#include "support/numbers.hpp"

namespace uflab {

void assign_free_customers(const ScaledProblem& problem, std::span<const int> open_sites,
                           std::vector<int>& assignment) {
  const Distances& known = problem.distances();
  if (known.free_customers.empty()) return;
  // No distance is below 0, so the other customers stay where they are.
  std::vector<double> least(assignment.size(), 0);
  for (const int customer : known.free_customers) least[customer] = HUGE_VAL;
  const auto offer = [&](int site, int customer, double distance) {
    if (!(distance < least[customer])) return;
    least[customer] = distance;
    assignment[customer] = site;
  };
  if (known.listed) {
    std::vector<bool> is_open(problem.sites());
    for (const int site : open_sites) is_open[site] = true;
    for (const Lane& lane : *known.listed) {
      if (is_open[lane.site]) offer(int(lane.site), int(lane.customer), lane.cost);
    }
    return;
  }
  for (const int site : open_sites) {
    const std::vector<double> lengths = known.points->distances(site, known.free_customers);
    for (std::size_t k = 0; k < lengths.size(); ++k)
      offer(site, known.free_customers[k], lengths[k]);
  }
}

std::vector<double> distances_of(const ScaledProblem& problem, std::span<const int> assignment) {
  const Distances& known = problem.distances();
  std::vector<double> found(assignment.size(), not_a_number);
  std::map<int, std::vector<int>> served;
  for (int customer = 0; customer < std::ssize(assignment); ++customer) {
    const int site = assignment[customer];
    if (known.points) served[site].push_back(customer);
    if (known.weights.empty() || known.weights[customer] == 0) continue;
    // The cost was rounded to 15 digits, so the last few of this quotient's are noise.
    found[customer] =
        to_digits(problem.service_cost(site, {&customer, 1}) / known.weights[customer], 13);
  }
  for (const auto& [site, customers] : served) {
    const std::vector<double> lengths = known.points->distances(site, customers);
    for (std::size_t k = 0; k < lengths.size(); ++k) found[customers[k]] = lengths[k];
  }
  if (!known.listed) return found;
  for (const Lane& lane : *known.listed) {
    if (assignment[lane.customer] == int(lane.site)) found[lane.customer] = lane.cost;
  }
  return found;
}

}  // namespace uflab

#include "uflab/solve.hpp"

#include <omp.h>

#include <algorithm>
#include <cmath>

#include "solver/algorithms/registry.hpp"
#include "solver/run/run.hpp"
#include "support/error.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

int thread_count(std::optional<int> threads) {
  if (threads && (*threads < 1 || *threads > max_threads))
    throw InputError("threads must be from 1 to {}, not {}", max_threads, *threads);
  return threads.value_or(omp_get_max_threads());
}

// Returns the place of the first cost that is negative or NaN, or else the number of costs. It also
// turns -0 into 0, since the fingerprint is a hash of the bytes.
std::size_t find_bad_cost(std::vector<double>& costs) {
  for (double& cost : costs) {
    if (!(cost >= 0)) return &cost - costs.data();
    cost = std::abs(cost);
  }
  return costs.size();
}

InputCosts checked_costs(std::vector<double> fixed, std::vector<double> service) {
  if (fixed.empty() || service.size() % fixed.size() != 0) {
    throw InputError("{} service costs aren't a row for each of {} sites", service.size(),
                     fixed.size());
  }
  const std::size_t customers = service.size() / fixed.size();
  check_room(std::ssize(fixed), static_cast<std::int64_t>(customers), "service_costs");
  if (const std::size_t site = find_bad_cost(fixed); site < fixed.size())
    throw InputError("fixed_costs[{}] is {}, but must be 0 or more", site, fixed[site]);
  if (std::ranges::count(fixed, HUGE_VAL) > 0) throw InputError("fixed_costs must be finite");
  if (const std::size_t at = find_bad_cost(service); at < service.size()) {
    throw InputError("service_costs[{}, {}] is {}, but must be 0 or more", at / customers,
                     at % customers, service[at]);
  }
  for (std::size_t customer = 0; customer < customers; ++customer) {
    std::size_t at = customer;
    while (at < service.size() && service[at] == HUGE_VAL) at += customers;
    if (at >= service.size())
      throw InputError("no site can serve the customer in column {} of service_costs", customer);
  }
  InputCosts input{std::move(fixed), std::move(service), {}, {}, {}};
  check_huge_costs(input, "service_costs");
  return input;
}

// Someone is waiting for the answer, so there is a time limit unless they have chosen a budget.
Variant variant_to_solve(const Algorithm& algorithm, Settings settings,
                         const ScaledProblem& problem) {
  for (auto& [key, value] : settings) value = checked_value(find_parameter(algorithm, key), value);
  if (!settings.contains("iterations") && !settings.contains("evaluations") &&
      !settings.contains("seconds")) {
    if (algorithm.name == "hybrid") {
      settings["seconds"] = problem.has_matrix()
                                ? std::max(1.0, 1e-6 * problem.sites() * problem.customers())
                                : std::clamp(1e-3 * problem.customers(), 1.0, 60.0);
    } else {
      settings["seconds"] = 60.0;
      settings["iterations"] = algorithm.default_iterations;
    }
  }
  return make_variant(algorithm, settings);
}

std::string why_unserved(const ScaledProblem& problem, bool is_proven) {
  const std::string sites = counted(problem.count().value_or(SiteCount()).number, "site");
  const std::string limit = problem.max_distance()
                                ? fmt::format(" within the distance of {}", *problem.max_distance())
                                : "";
  if (is_proven) {
    return fmt::format("{}: it is proven that {} can't serve every customer{}", problem.source(),
                       sites, limit);
  }
  return fmt::format(
      "{}: no way was found for {} to serve every customer{}; a longer search may find one, or "
      "prove that there is none",
      problem.source(), sites, limit);
}

}  // namespace

Problem make_problem(std::vector<double> fixed_costs, std::vector<double> service_costs,
                     std::optional<SiteCount> count, std::optional<int> threads) {
  const int team = thread_count(threads);
  InputCosts costs = checked_costs(std::move(fixed_costs), std::move(service_costs));
  costs.count = count;
  return Problem(std::make_shared<IndexedProblem>(
      ScaledProblem(std::move(costs), "fixed_costs and service_costs", team), team));
}

Problem::Problem(std::vector<double> fixed_costs, std::vector<double> service_costs,
                 std::optional<int> threads)
    : Problem(make_problem(std::move(fixed_costs), std::move(service_costs), {}, threads)) {}

Solution solve(const Problem& problem, const std::string& algorithm, const SolveOptions& options) {
  return solve(problem, built_in_registry().find(algorithm), options);
}

Solution solve(const Problem& problem, const Algorithm& algorithm, const SolveOptions& options) {
  return solve(problem, algorithm, options, nullptr);
}

NoSolution::NoSolution(const ScaledProblem& problem, bool proven)
    : std::runtime_error(why_unserved(problem, proven)), is_proven(proven) {}

Solution solve(const Problem& problem, const Algorithm& algorithm, const SolveOptions& options,
               Standing* standing) {
  if (options.seed < 0) throw InputError("seed must be 0 or more, not {}", options.seed);
  const IndexedProblem& prepared = problem.indexed();
  const ScaledProblem& scaled = prepared.problem;
  const Variant variant = variant_to_solve(algorithm, options.settings, scaled);
  const Workload workload = workload_of(variant, scaled.sites(), scaled.customers());
  prepare_for(prepared, algorithm, thread_count(options.threads));
  const RunOutcome outcome =
      solve(prepared, variant,
            {.seed = options.seed,
             .threads = std::min(workload.threads, thread_count(options.threads)),
             .reference = options.reference.value_or(not_a_number),
             .interrupt = options.interrupt,
             .standing = standing});
  if (scaled.count() && (outcome.trace.empty() || std::isinf(outcome.cost)))
    throw NoSolution(scaled, std::isinf(outcome.lower_bound));
  if (outcome.trace.empty()) throw std::runtime_error("interrupted before the first solution");
  if (std::isinf(outcome.cost))
    throw std::runtime_error(algorithm.name + " found no solution that serves every customer");
  return solution_of(outcome, prepared.problem);
}

}  // namespace uflab

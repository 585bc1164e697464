// Points and lanes against their matrix, and against plain loops.

#include <hwy/targets.h>

#include "common/sparse_costs.hpp"
#include "io/catalogue/generate.hpp"
#include "solver/core/lagrangian_bound.hpp"

namespace uflab {
namespace {

InputCosts points_or_lanes(Random& random, int sites, int customers) {
  // Compilers evaluate arguments in different orders, so the draws are made one by one.
  sites = 1 + random.below(sites);
  customers = 1 + random.below(customers);
  InputCosts input = random_points(random, sites, customers);
  return random.below(3) == 0 ? as_lanes(std::move(input)) : input;
}

TEST(CostView, GivesASolutionTheCostThatTheMatrixDoes) {
  Random random(21, 0, 0);
  for (int attempt = 0; attempt < 120; ++attempt) {
    const InputCosts input = with_limits(points_or_lanes(random, 60, 700), random);
    const ScaledProblem sparse(input, "test");
    const ScaledProblem dense = sparse.with_matrix("test");
    ASSERT_FALSE(sparse.has_matrix());
    for (int draw = 0; draw < 4; ++draw) {
      const std::vector<int> sites = random_sites(sparse.view(), random);
      const double cost = dense.cost_of(sites);
      ASSERT_DOUBLE_EQ(sparse.cost_of(sites), cost) << attempt;
      // A search may not list some sites that `completed` would put right.
      if (const Cost seen = sparse.view().cost(sites, 1 + draw % 2); sparse.is_feasible(seen)) {
        ASSERT_NEAR(sparse.to_input_units(seen), cost, sparse.tolerance()) << attempt;
      }
    }
  }
}

TEST(CostView, PricesAndLinksAsAPlainLoopDoes) {
  Random random(22, 0, 0);
  for (int attempt = 0; attempt < 60; ++attempt) {
    const InputCosts input = points_or_lanes(random, 80, 1200);
    const ScaledProblem problem(input, "test");
    const CostView& view = problem.view();
    const Service service = view.serve(random_sites(view, random), Team());
    std::vector<double> multipliers(view.customers());
    for (int k = 0; k < problem.customers(); ++k) {
      const Cost cost = service.first_costs[k];
      multipliers[k] =
          static_cast<double>(problem.is_feasible(cost) ? cost : view.cheapest_cost(k));
    }
    const std::vector<double> sums = view.price(multipliers, {}, Team(2)).contributions;
    std::vector<double> linked(view.sites());
    for (const Links& links : view.link(view.site_order(), multipliers, multipliers, Team(2))) {
      for (std::size_t at = 0; at < links.costs.size(); ++at)
        linked[view.site_order()[links.sites[at / tile_size]]] -= std::min(0.0F, links.costs[at]);
    }
    const double unit = problem.to_input_units(1);
    for (int site = 0; site < view.sites(); ++site) {
      double sum = 0;
      for (int k = 0; k < problem.customers(); ++k)
        sum += std::max(
            0.0, multipliers[k] - std::rint(input.at(site, view.input_customers()[k]) / unit));
      ASSERT_NEAR(sums[site], sum, problem.tolerance() / unit) << attempt;
      ASSERT_NEAR(linked[site], sums[site], 1e-6 * sums[site]) << attempt;
    }
  }
}

TEST(LagrangianBound, HoldsForAnyMultipliersAndForEachSiteForced) {
  Random random(23, 0, 0);
  for (int attempt = 0; attempt < 400; ++attempt) {
    const ScaledProblem problem(with_limits(points_or_lanes(random, 6, 10), random), "test");
    const CostView& view = problem.view();
    const Service near = view.serve(random_sites(view, random), Team());
    std::vector<double> multipliers(view.customers());
    for (int k = 0; k < view.customers(); ++k)
      multipliers[k] = (2 * random.uniform() - (attempt % 4 == 0 ? 1.5 : 0.2)) *
                       static_cast<double>(near.second_costs[k]);
    const LagrangianBound bound(view, multipliers, 1, Team());
    for (std::uint64_t set = 1; set < 1U << view.sites(); ++set) {
      const Cost cost = view.cost(list_sites({&set, 1}), 1);
      for (int site = 0; site < view.sites(); ++site) {
        ASSERT_LE(bound.bound(), std::min(bound.bound_if_open(site), bound.bound_if_closed(site)));
        ASSERT_LE(
            has_site({&set, 1}, site) ? bound.bound_if_open(site) : bound.bound_if_closed(site),
            cost)
            << attempt;
      }
    }
  }
}

TEST(Counts, HybridAndExactProveWhatBruteForceFinds) {
  Random random(24, 0, 0);
  int infeasible = 0;
  for (int attempt = 0; attempt < 500; ++attempt) {
    const InputCosts costs =
        attempt % 2 == 0 ? points_or_lanes(random, 10, 40) : small_costs(random);
    const InputCosts input = with_limits(attempt % 4 == 1 ? as_lanes(costs) : costs, random);
    const double optimum = brute_force(input);
    infeasible += std::isinf(optimum) ? 1 : 0;
    const IndexedProblem prepared = prepare(input);
    for (const char* algorithm : {"hybrid", "exact"}) {
      const RunOutcome row = run(prepared, algorithm, {}, {.replication = attempt});
      ASSERT_TRUE(is_proof_of(row, optimum)) << algorithm << " " << attempt;
      ASSERT_DOUBLE_EQ(prepared.problem.cost_of(row.open_sites), row.cost) << attempt;
    }
  }
  EXPECT_GT(infeasible, 10);
}

TEST(Fingerprint, OfPointsAndOfLanesIsThatOfTheirMatrix) {
  Random random(25, 0, 0);
  for (int attempt = 0; attempt < 20; ++attempt) {
    InputCosts input = points_or_lanes(random, 100, 2000);
    input.max_distance.reset();
    const std::uint64_t sparse = fingerprint_of(input, 1 + attempt % 3);
    // With `--distances floor`, the points themselves are hashed.
    const bool is_floor =
        input.points && input.points->rule_for(DecimalScale()).metric == Metric::straight_floor;
    fill_matrix(input, "test");
    const std::uint64_t dense = fingerprint_of(input);
    ASSERT_EQ(sparse == dense, !is_floor);
    input.count = {1, true};
    ASSERT_NE(dense, fingerprint_of(input));
  }
}

TEST(Hybrid, WithoutAMatrixIsTheSameRunOnAnyThreadsAndInstructionSet) {
  Random random(26, 0, 0);
  InputCosts plane = generate({"euclidean", 700, 1500});
  plane.count = {60, true};
  for (const InputCosts& input : {plane, as_lanes(random_points(random, 200, 900))}) {
    const IndexedProblem prepared = prepare(input);
    ASSERT_FALSE(prepared.problem.has_matrix());
    const Settings budget{{"iterations", std::int64_t{25}}};
    const RunOutcome first = run(prepared, "hybrid", budget);
    int threads = 1;
    for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
      hwy::SetSupportedTargetsForTest(target);
      const RunOutcome other = run(prepared, "hybrid", budget, {.threads = 1 + threads++ % 3});
      hwy::SetSupportedTargetsForTest(0);
      EXPECT_EQ(path_of(other), path_of(first)) << hwy::TargetName(target);
      EXPECT_EQ(other.lower_bound, first.lower_bound) << hwy::TargetName(target);
    }
  }
}

}  // namespace
}  // namespace uflab

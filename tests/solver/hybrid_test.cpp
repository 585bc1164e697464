#include "common/brute_force.hpp"
#include "io/catalogue/generate.hpp"
#include "solver/search/local_search.hpp"
#include "solver/tree/tree_search.hpp"

namespace uflab {
namespace {

TEST(Hybrid, IsTheSameRunOnAnyNumberOfThreads) {
  for (const std::string family : {"euclidean", "kg-b", "cover"}) {
    const IndexedProblem prepared = prepare(generate({family, 300, 800}));
    const Settings budget{{"iterations", std::int64_t{40}}};
    const RunOutcome one = run(prepared, "hybrid", budget);
    for (const int threads : {2, 3}) {
      const RunOutcome several = run(prepared, "hybrid", budget, {.threads = threads});
      EXPECT_EQ(path_of(several), path_of(one)) << family;
      EXPECT_EQ(several.lower_bound, one.lower_bound) << family;
    }
  }
}

// It starts from a poor solution, so a bound that is too high would end the run too soon.
TEST(TreeSearch, DeepensToTheOptimumAndNeverAbove) {
  const Algorithm deepening{
      "deepening", "", {}, [](const Instance&, const Parameters&, RunContext& context) {
        const std::vector<int> poor{0};
        context.evaluate(poor);
        LinearProgram program(context.index(), Neighbourhood(context.index(), poor), 1);
        for (int round = context.random().below(30); round > 0; --round) program.improve();
        TreeSearch(context, program).run(HUGE_VAL);
      }};
  const Registry registry({deepening});
  const Variant variant = make_variant(registry.find("deepening"), {});
  Random random(14, 0, 0);
  for (int attempt = 0; attempt < 600; ++attempt) {
    const InputCosts whole = small_costs(random);
    const InputCosts input = attempt % 2 == 0 ? whole : with_fractions(whole, random);
    const double optimum = brute_force(input);
    const RunOutcome row = solve(prepare(input), variant, {.replication = attempt});
    ASSERT_EQ(row.proven_optimal, 1) << attempt;
    ASSERT_NEAR(row.cost, optimum, 1e-9 * optimum) << attempt;
  }
}

TEST(Hybrid, ProvesTheOptimumOfExactOnALargePlane) {
  const IndexedProblem prepared = prepare(generate({"euclidean", 2000, 2000, 2}));
  const RunOutcome row = run(prepared, "hybrid", {});
  EXPECT_EQ(row.proven_optimal, 1);
  EXPECT_EQ(run(prepared, "hybrid", {}, {.threads = 3}).evaluations, row.evaluations);
  EXPECT_EQ(row.cost, run(prepared, "exact", {}).cost);
}

TEST(LinearProgram, RisesCloseToTheOptimumOnAPlaneAndNeverAbove) {
  const IndexedProblem prepared = prepare(generate({"euclidean", 200, 600}));
  const CostIndex& index = prepared.index;
  const RunOutcome exact = run(prepared, "exact", {});
  ASSERT_TRUE(exact.proven_optimal);
  const Cost optimum = Evaluator(index).cost(exact.open_sites);

  LinearProgram program(index, Neighbourhood(index, std::vector{0, 1, 2}), 1);
  Relaxation relaxation(index);
  for (int round = 0; round < 100; ++round) {
    program.improve();
    relaxation.start_near(program.multipliers());
    ASSERT_LE(relaxation.bound(), optimum);
  }
  EXPECT_GT(relaxation.bound(), optimum - optimum / 500);
}

TEST(Recombine, CostsNoMoreThanEitherParentAndOftenLess) {
  Random random(13, 0, 0);
  int better = 0;
  for (int attempt = 0; attempt < 300; ++attempt) {
    const IndexedProblem prepared =
        prepare(attempt % 2 == 0 ? generate({"euclidean", 40, 30}) : small_costs(random));
    const CostIndex& index = prepared.index;
    const Neighbourhood base(index, random_solution(index.sites(), random));
    const Neighbourhood other(index, random_solution(index.sites(), random));
    const Cost child = Evaluator(index).cost(recombine(index, base, other));
    ASSERT_LE(child, std::min(base.cost(), other.cost())) << attempt;
    better += child < std::min(base.cost(), other.cost()) ? 1 : 0;
  }
  EXPECT_GT(better, 100);
}

}  // namespace
}  // namespace uflab

#include "common/brute_force.hpp"
#include "io/catalogue/generate.hpp"
#include "solver/core/services.hpp"
#include "solver/tree/deepening.hpp"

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
TEST(Deepening, GoesToTheOptimumAndNeverAbove) {
  const Algorithm deepening{
      "deepening", "", {}, [](const Instance& instance, const Parameters&, RunContext& context) {
        std::vector<int> poor(instance.min_count());
        std::iota(poor.begin(), poor.end(), 0);
        context.evaluate(poor);
        const std::unique_ptr<CostView> view = make_matrix_view(context.index());
        LinearProgram program(*view, view->serve(poor, Team()), Team());
        for (int round = context.random().below(10); round >= 0; --round) program.improve();
        Deepening(context, *view, program).run(HUGE_VAL);
      }};
  const Registry registry({deepening});
  const Variant variant = make_variant(registry.find("deepening"), {});
  Random random(14, 0, 0);
  for (int attempt = 0; attempt < 600; ++attempt) {
    const InputCosts whole = small_costs(random);
    InputCosts input = attempt % 2 == 0 ? whole : with_fractions(whole, random);
    if (attempt % 3 == 0) input.count = random_count(input, random);
    const RunOutcome row = solve(prepare(input), variant, {.replication = attempt});
    ASSERT_TRUE(is_proof_of(row, brute_force(input))) << attempt;
  }
}

TEST(Hybrid, ProvesTheOptimumOfExactOnALargePlane) {
  const IndexedProblem prepared = prepare(generate({"euclidean", 1100, 1100, 2}));
  ASSERT_FALSE(prepared.problem.has_matrix());
  const RunOutcome row = run(prepared, "hybrid", {});
  EXPECT_EQ(row.proven_optimal, 1);
  EXPECT_EQ(run(prepared, "hybrid", {}, {.threads = 3}).evaluations, row.evaluations);
  EXPECT_EQ(row.cost, run(prepared, "exact", {}).cost);
}

TEST(LinearProgram, RisesCloseToTheOptimumOnAPlaneAndNeverAbove) {
  const IndexedProblem prepared = prepare(generate({"euclidean", 200, 600}));
  const CostIndex& index = prepared.index();
  const RunOutcome exact = run(prepared, "exact", {});
  ASSERT_TRUE(exact.proven_optimal);
  const Cost optimum = Evaluator(index).cost(exact.open_sites);

  const std::unique_ptr<CostView> view = make_matrix_view(index);
  LinearProgram program(*view, view->serve({0, 1, 2}, Team()), Team());
  for (int round = 0; round < 25; ++round) {
    program.improve();
    ASSERT_LE(program.best()->bound(), optimum);
  }
  EXPECT_GT(program.best()->bound(), optimum - optimum / 500);
}

TEST(Recombine, CostsNoMoreThanEitherParentAndOftenLess) {
  Random random(13, 0, 0);
  int better = 0;
  for (int attempt = 0; attempt < 300; ++attempt) {
    InputCosts input = attempt % 2 == 0 ? generate({"euclidean", 40, 30}) : small_costs(random);
    if (attempt % 3 == 0) input.count = random_count(input, random);
    const IndexedProblem prepared = prepare(input);
    const std::unique_ptr<CostView> view = make_matrix_view(prepared.index());
    const Service base = view->serve(random_sites(*view, random), Team());
    const Service other = view->serve(random_sites(*view, random), Team());
    const Cost child = Evaluator(prepared.index()).cost(recombine(*view, base, other));
    ASSERT_LE(child, std::min(base.cost, other.cost)) << attempt;
    better += child < std::min(base.cost, other.cost) ? 1 : 0;
  }
  EXPECT_GT(better, 80);
}

}  // namespace
}  // namespace uflab

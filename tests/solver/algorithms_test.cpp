#include <algorithm>
#include <cmath>

#include "common/brute_force.hpp"
#include "io/catalogue/generate.hpp"

namespace uflab {
namespace {

using testing::HasSubstr;

TEST(Exact, AgreesWithBruteForce) {
  // The second finds its solutions by branching alone.
  const std::vector<Settings> modes{
      {},
      {{"local_search", false}, {"root_steps", std::int64_t{2}}, {"node_steps", std::int64_t{1}}}};
  Random random(7, 0, 0);
  int branched = 0;
  for (int attempt = 0; attempt < 4000; ++attempt) {
    const InputCosts input = small_costs(random);
    const RunOutcome row = run(prepare(input), "exact", modes[attempt % 2]);
    ASSERT_EQ(row.cost, brute_force(input)) << attempt;
    ASSERT_EQ(row.proven_optimal, 1);
    ASSERT_EQ(row.lower_bound, row.cost);
    branched += row.iterations > 1 ? 1 : 0;
  }
  EXPECT_GT(branched, 200);
}

TEST(Exact, AgreesWithBruteForceOnFractionalCosts) {
  Random random(10, 0, 0);
  for (int attempt = 0; attempt < 2000; ++attempt) {
    const InputCosts input = with_fractions(small_costs(random), random);
    const double optimum = brute_force(input);
    const RunOutcome row = run(prepare(input), "exact", {{"local_search", attempt % 2 == 0}});
    ASSERT_NEAR(row.cost, optimum, 1e-9 * optimum) << attempt;
    ASSERT_LE(row.lower_bound, optimum * (1 + 1e-14)) << attempt;
    ASSERT_EQ(row.proven_optimal, 1) << attempt;
  }
}

TEST(Exact, GivesAValidBoundWhenCutShort) {
  const IndexedProblem prepared = prepare(generate({"kg-b", 40, 60}));
  const RunOutcome whole = run(prepared, "exact", {});
  ASSERT_EQ(whole.proven_optimal, 1);
  ASSERT_GT(whole.iterations, 1);
  for (std::int64_t evaluations = 500; evaluations < whole.evaluations;
       evaluations += whole.evaluations / 20) {
    const RunOutcome row = run(prepared, "exact", {{"evaluations", evaluations}});
    EXPECT_LE(row.lower_bound, whole.cost);
    EXPECT_EQ(row.proven_optimal != 0, row.lower_bound == row.cost);
  }
  const RunOutcome root = run(prepared, "exact", {{"iterations", std::int64_t{1}}});
  EXPECT_EQ(root.proven_optimal, 0);
  EXPECT_GT(root.lower_bound, 0.98 * whole.cost);
}

TEST(Hybrid, AgreesWithBruteForceAndNeverOverclaims) {
  Random random(8, 0, 0);
  for (int attempt = 0; attempt < 500; ++attempt) {
    const InputCosts input = small_costs(random);
    const RunOutcome row = run(prepare(input), "hybrid", {{"iterations", std::int64_t{4}}});
    ASSERT_EQ(row.cost, brute_force(input)) << attempt;
    ASSERT_LE(row.lower_bound, row.cost) << attempt;
  }
}

TEST(Hybrid, ReachesTheProvenOptimumOfEachFamily) {
  for (const std::string& family : generator_families()) {
    const IndexedProblem prepared = prepare(generate({family, 60, 60}));
    const RunOutcome exact = run(prepared, "exact", {});
    ASSERT_EQ(exact.proven_optimal, 1);
    EXPECT_EQ(
        run(prepared, "hybrid", {{"stop_at_reference", true}}, {.reference = exact.cost}).cost,
        exact.cost)
        << family;
  }
}

TEST(Hybrid, CoverSearchAloneSolvesACoveringProblem) {
  const IndexedProblem prepared = prepare(generate({"cover", 60, 60, 2}));
  const double optimum = run(prepared, "exact", {}).cost;
  Settings settings{{"tabu", false}, {"relaxation", false}, {"stop_at_reference", true}};
  EXPECT_EQ(run(prepared, "hybrid", settings, {.reference = optimum}).cost, optimum);
  settings["cover"] = false;
  EXPECT_GT(run(prepared, "hybrid", settings).cost, optimum);
}

class EveryAlgorithm : public testing::TestWithParam<std::string> {
 protected:
  const IndexedProblem prepared = prepare(generate({"kg-b", 40, 60}));
};

INSTANTIATE_TEST_SUITE_P(, EveryAlgorithm,
                         testing::Values("pso", "pso-ls", "ga", "esa", "tabu", "hybrid", "exact"));

TEST_P(EveryAlgorithm, ASmallerBudgetGivesTheStartOfTheSameRun) {
  const RunOutcome whole = run(prepared, GetParam(), {{"evaluations", std::int64_t{5000}}});
  for (const std::int64_t budget : {1, 7, 41, 333, 1500}) {
    const RunOutcome part = run(prepared, GetParam(), {{"evaluations", budget}});
    EXPECT_EQ(part.evaluations, budget);
    ASSERT_EQ(std::ssize(part.trace),
              std::ranges::count_if(
                  whole.trace, [&](const TracePoint& row) { return row.evaluations <= budget; }));
    EXPECT_EQ(part.cost, whole.trace[part.trace.size() - 1].cost);
  }
}

TEST_P(EveryAlgorithm, DependsOnTheSeedAndNotOnTheReference) {
  const Settings budget{{"iterations", std::int64_t{2}}};
  const RunOutcome first = run(prepared, GetParam(), budget);
  EXPECT_EQ(first.iterations, 2);
  EXPECT_EQ(path_of(first), path_of(run(prepared, GetParam(), budget, {.reference = 1e9})));
  EXPECT_NE(path_of(first), path_of(run(prepared, GetParam(), budget, {.replication = 1})));
}

TEST_P(EveryAlgorithm, StopsAtTheReferenceOrOnTime) {
  const RunOutcome whole = run(prepared, GetParam(), {{"iterations", std::int64_t{20}}});
  const TracePoint target = whole.trace[whole.trace.size() / 2];
  const RunOutcome stopped =
      run(prepared, GetParam(), {{"stop_at_reference", true}}, {.reference = target.cost});
  EXPECT_EQ(stopped.cost, target.cost);
  EXPECT_EQ(stopped.evaluations, target.evaluations);
  EXPECT_EQ(run(prepared, GetParam(), {{"seconds", 1e-9}}).trace.size(), 1U);
}

// No run proves this instance, or does its iterations, within minutes. The upper limit is loose
// enough for a loaded machine.
TEST_P(EveryAlgorithm, UsesItsSecondsAndThenStops) {
  const IndexedProblem hard = prepare(generate({"kg-b", 500, 500}));
  const RunOutcome outcome =
      run(hard, GetParam(), {{"seconds", 0.1}, {"iterations", std::int64_t{1'000'000'000}}});
  EXPECT_GE(outcome.seconds, 0.1);
  EXPECT_LT(outcome.seconds, 5);
}

TEST_P(EveryAlgorithm, SolvesTinyAndDegenerateInstances) {
  Random random(9, 0, 0);
  for (int attempt = 0; attempt < 40; ++attempt) {
    const InputCosts input = random_costs(random, 1 + attempt % 3, 1 + attempt % 4);
    Settings settings{{"evaluations", std::int64_t{3000}}};
    if (GetParam() == "pso") settings["particles"] = std::int64_t{30};
    EXPECT_EQ(run(prepare(input), GetParam(), settings).cost, brute_force(input)) << attempt;
  }
}

TEST(Context, RefusesWhatAnAlgorithmGetsWrong) {
  const IndexedProblem prepared = prepare({{5, 7}, {1, 2}, {}, {}, {}});
  const auto failure = [&](const std::function<void(RunContext&)>& search) {
    const Registry registry(
        {{"own", "", {}, [&](const Instance&, const Parameters&, RunContext& context) {
            search(context);
          }}});
    return error_of<std::exception>(
        [&] { solve(prepared, make_variant(registry.find("own"), {}), {}); });
  };
  const std::vector<int> first{0};
  EXPECT_EQ(failure([&](RunContext& context) { context.submit(first, 6); }), "no error");
  EXPECT_THAT(failure([&](RunContext& context) { context.submit(first, 5); }),
              HasSubstr("claimed the cost 5"));
  EXPECT_THAT(failure([](RunContext& context) { context.evaluate(std::vector{2}); }),
              HasSubstr("outside"));
  EXPECT_THAT(failure([](RunContext& context) {
                context.evaluate(std::vector{1, 1});
              }),
              HasSubstr("twice"));
  EXPECT_THAT(failure([](RunContext& context) { context.evaluate({}); }), HasSubstr("no solution"));
  EXPECT_THAT(failure([&](RunContext& context) {
                context.submit_lower_bound(context.evaluate(first) + 1);
              }),
              HasSubstr("lower bound"));
}

}  // namespace
}  // namespace uflab

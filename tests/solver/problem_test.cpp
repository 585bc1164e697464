#include <cmath>

#include "common/helpers.hpp"
#include "io/formats/formats.hpp"

namespace uflab {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

InputCosts costs_in(const std::string& text) { return parse_instance(text, "f"); }

TEST(ScaledProblem, SumsDecimalsExactly) {
  const ScaledProblem problem(costs_in("1 2\n0 0.1\n1 0.2\n1 0.3\n"), "f");
  EXPECT_EQ(problem.instance().service_cost(0, 1), 3);
  EXPECT_EQ(problem.cost_of(std::vector{0}), 0.6);
  EXPECT_TRUE(problem.notices().empty());
}

TEST(ScaledProblem, RoundsLongNumbersAndRecomputesFromTheOriginals) {
  const IndexedProblem prepared = prepare({{1e6 / 3}, {1e-9 / 7, 2.0 / 3}, {}, {}, {}});
  EXPECT_THAT(prepared.problem.notices(), ElementsAre(HasSubstr("rounded")));
  EXPECT_DOUBLE_EQ(run(prepared, "exact", {}).cost, 1e6 / 3 + 1e-9 / 7 + 2.0 / 3);
}

TEST(ScaledProblem, ServesByTheOriginalCostsWhereTheGridTies) {
  InputCosts costs = costs_in("site,fixed,a,b,c\nA,0,0.004,0,inf\nB,0,0.001,inf,5000000000000.5\n");
  for (int forced = 0; forced < 2; ++forced) {
    const ScaledProblem problem(costs, "f");
    EXPECT_THAT(problem.assign(std::vector{0, 1}), ElementsAre(1, 0, 1));
    EXPECT_EQ(problem.cost_of(std::vector{0, 1}), 5000000000000.501);
    costs.statuses = {SiteStatus::open, SiteStatus::open};
  }
}

TEST(ScaledProblem, KeepsForbiddenPairsOutOfSolutions) {
  const IndexedProblem prepared = prepare(costs_in("site,fixed,a,b\nX,1,,1\nY,900,5,inf\n"));
  EXPECT_THAT(prepared.problem.notices(), ElementsAre(HasSubstr("2 pairs")));
  EXPECT_EQ(prepared.problem.cost_of(std::vector{0}), HUGE_VAL);
  EXPECT_EQ(run(prepared, "hybrid", {}).cost, 907);
  EXPECT_THAT(error_of([] { ScaledProblem(costs_in("site,fixed,a,b\nX,1,1,\n"), "f"); }),
              HasSubstr("no site can serve customer 'b'"));
}

TEST(ScaledProblem, AHugeCostDoesNotRoundTheOthersAway) {
  const std::string start = "site,fixed cost,a,b,c\nX,10,1,2.25,3\nY,20.5,4,5,6000\n";
  for (const char* row : {"Z,1e20,0,0,0\n", "Z,1e99,0,0,0\n", "Z,5,1e30,1e30,1e30\n"}) {
    const IndexedProblem prepared = prepare(costs_in(start + row));
    EXPECT_THAT(prepared.problem.notices(), testing::Contains(HasSubstr("huge cost")));
    const RunOutcome result = run(prepared, "exact", {});
    EXPECT_EQ(result.cost, 16.25);
    EXPECT_TRUE(result.proven_optimal);
  }
}

TEST(ScaledProblem, ACoarseGridProvesNothing) {
  const ScaledProblem problem({{1e6 / 3}, {2.0 / 3}, {}, {}, {}}, "f");
  const Cost optimum = problem.instance().fixed_cost(0) + problem.instance().service_cost(0, 0);
  EXPECT_TRUE(problem.is_proof(optimum, optimum));
  EXPECT_FALSE(problem.is_proof(optimum - 1, optimum));
  EXPECT_FALSE(problem.is_proof(1000, 1000));
}

}  // namespace
}  // namespace uflab

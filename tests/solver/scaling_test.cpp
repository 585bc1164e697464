#include <algorithm>
#include <cmath>

#include "common/helpers.hpp"
#include "io/catalogue/draws.hpp"
#include "io/catalogue/generate.hpp"
#include "io/catalogue/load.hpp"

namespace uflab {
namespace {

TEST(ScaledProblem, ProvesOnlyTheOptimumAtAnyScale) {
  for (const double unit : {1e-320, 1e-305, 1e-200, 1e-30, 1e-24, 1e-21, 1e-7, 1e40, 1e200}) {
    const IndexedProblem prepared = prepare(
        {{30 * unit, unit, 7 * unit}, {unit, unit, unit / 3, unit, 9 * unit, unit}, {}, {}, {}});
    const double optimum = prepared.problem.cost_of(std::vector{1});
    const RunOutcome result = run(prepared, "exact", {});
    EXPECT_EQ(result.proven_optimal, unit > 1e-300) << unit;
    EXPECT_LE(result.lower_bound, optimum);
    EXPECT_LE(result.cost, optimum + prepared.problem.tolerance());
    EXPECT_TRUE(unit < 1e-300 || prepared.problem.tolerance() < 1e-12 * optimum);
  }
}

// By the input's own numbers.
double plain_cost(const InputCosts& input, const std::vector<int>& sites) {
  double cost = 0;
  for (const int site : sites) cost += input.fixed[site];
  for (std::size_t customer = 0; customer < input.customers(); ++customer) {
    double least = HUGE_VAL;
    for (const int site : sites) least = std::min(least, input.at(site, customer));
    cost += least;
  }
  return cost;
}

TEST(ScaledProblem, EverySolutionRespectsSitesThatStayOpenOrClosed) {
  Random random(3, 0, 0);
  int checked = 0;
  for (int trial = 0; trial < 300; ++trial) {
    const int sites = 1 + random.below(6);
    InputCosts input = random_costs(random, sites, 1 + random.below(5));
    for (double& cost : input.service) cost = random.below(8) == 0 ? HUGE_VAL : cost;
    for (int k = 0; k < sites; ++k) input.statuses.push_back(SiteStatus(random.below(5) % 3));
    if (error_of([&] { ScaledProblem(input, "f"); }) != "no error") continue;
    const IndexedProblem prepared = prepare(input);
    double optimum = HUGE_VAL;
    for (int bits = 1; bits < 1 << sites; ++bits) {
      std::vector<int> chosen;
      std::vector<int> meant;
      for (int site = 0; site < sites; ++site) {
        const bool picked = (bits >> site & 1) != 0;
        if (picked) chosen.push_back(site);
        const SiteStatus status = input.status(site);
        if (status == SiteStatus::open || (picked && status == SiteStatus::free))
          meant.push_back(site);
      }
      ASSERT_EQ(prepared.problem.completed(chosen), meant.empty() ? chosen : meant);
      ASSERT_EQ(prepared.problem.cost_of(chosen), plain_cost(input, meant));
      optimum = std::min(optimum, plain_cost(input, meant));
    }
    const RunOutcome outcome = run(prepared, "exact", {});
    EXPECT_EQ(outcome.cost, optimum);
    EXPECT_EQ(outcome.lower_bound, optimum);
    EXPECT_EQ(plain_cost(input, outcome.open_sites), optimum);
    ++checked;
  }
  EXPECT_GT(checked, 150);
}

TEST(Generators, DrawWhatOneStreamWouldOnAnyThreads) {
  // With this range a quarter of all draws are made again, which shifts every later row.
  constexpr int high = 1'610'612'736;
  for (const int threads : {1, 3}) {
    std::vector<int> drawn(80);
    draw_rows(Draws(5, 6, 7), 40, 2, threads, [&](std::int64_t row, Draws& draws) {
      for (int k = 0; k < 2; ++k) drawn[2 * row + k] = draws.between(0, high);
    });
    Random random(5, 6, 7);
    for (const int number : drawn) EXPECT_EQ(number, random.below(high + 1));
  }
  for (const std::string& family : generator_families()) {
    const std::string name = "gen-" + family + "-40x7000-2";
    const ScaledProblem alone = load_problem(name);
    const ScaledProblem shared = load_problem(name, {}, 3);
    EXPECT_EQ(alone.fingerprint(), shared.fingerprint());
    for (int site = 0; site < 40; ++site) {
      EXPECT_TRUE(std::ranges::equal(alone.instance().service_costs(site),
                                     shared.instance().service_costs(site)));
    }
  }
}

}  // namespace
}  // namespace uflab

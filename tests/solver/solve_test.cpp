// The public function uflab::solve.

#include "uflab/solve.hpp"

#include "common/brute_force.hpp"

namespace uflab {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

TEST(Solve, ProvesTheOptimumThatBruteForceFinds) {
  Random random(16, 0, 0);
  for (int trial = 0; trial < 100; ++trial) {
    const InputCosts costs = with_fractions(small_costs(random), random);
    const Solution solution = solve({costs.fixed, costs.service});
    const double optimum = brute_force(costs);
    ASSERT_TRUE(solution.proven_optimal);
    ASSERT_NEAR(solution.cost, optimum, 1e-9 * optimum);
    double paid = 0;
    for (const int site : solution.open_sites) paid += costs.fixed[site];
    for (int customer = 0; const int site : solution.assignment) {
      ASSERT_THAT(solution.open_sites, testing::Contains(site));
      paid += costs.at(site, customer++);
    }
    ASSERT_NEAR(paid, optimum, 1e-9 * optimum);
  }
}

TEST(Solve, RunsAUsersAlgorithmWithItsSettings) {
  const Algorithm open_one{
      .name = "open-one",
      .help = "",
      .parameters = {Parameter::integer("site", 0, 0, 1, "")},
      .search = [](const Instance&, const Parameters& parameters, RunContext& run) {
        const int site = static_cast<int>(parameters.integer("site"));
        run.evaluate(std::vector{site});
      }};
  const Solution solution = solve({{1, 5}, {2, 9, 9, 3}}, open_one, {.settings = {{"site", 1}}});
  EXPECT_EQ(solution.cost, 17);
  EXPECT_THAT(solution.assignment, ElementsAre(1, 1));
  EXPECT_FALSE(solution.lower_bound.has_value());
}

TEST(Solve, NamesABadArgument) {
  const auto error = [](const std::vector<double>& service, const SolveOptions& options = {}) {
    return error_of<std::runtime_error>([&] { solve({{1, 5}, service}, "tabu", options); });
  };
  EXPECT_THAT(error({1, 2, 3}), HasSubstr("aren't a row for each of 2 sites"));
  EXPECT_THAT(error({}), HasSubstr("service_costs"));
  EXPECT_THAT(error({1, 2, -3, 4}), HasSubstr("service_costs[1, 0] is -3"));
  EXPECT_THAT(error({1, 2}, {.settings = {{"seconds", -1.0}}}), HasSubstr("seconds must be"));
  EXPECT_THAT(error({1, 2}, {.threads = 0}), HasSubstr("threads must be"));
}

}  // namespace
}  // namespace uflab

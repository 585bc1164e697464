#include "solver/tree/tree.hpp"

#include <hwy/targets.h>

#include <numeric>

#include "common/brute_force.hpp"
#include "io/catalogue/generate.hpp"
#include "solver/search/random_moves.hpp"

namespace uflab {
namespace {

bool never() { return false; }
bool always() { return true; }

bool contains(const Subtree& subtree, unsigned set) {
  return std::ranges::all_of(subtree.fixed, [&](std::int32_t decision) {
    return decision >= 0 ? (set >> decision & 1) == 1 : (set >> ~decision & 1) == 0;
  });
}

unsigned set_of(const std::vector<int>& sites) {
  unsigned set = 0;
  for (const int site : sites) set |= 1U << site;
  return set;
}

class TreeOnEveryTarget : public testing::TestWithParam<std::int64_t> {
 protected:
  void SetUp() override { hwy::SetSupportedTargetsForTest(GetParam()); }
  void TearDown() override { hwy::SetSupportedTargetsForTest(0); }

  InputCosts any_input() {
    InputCosts input = small_costs(random, 10, random.below(10) == 0 ? 150 : 25);
    return random.below(2) == 0 ? input : with_fractions(input, random);
  }

  // Few steps leave the work to branching.
  TreeSettings any_settings() {
    const std::vector<int> steps{0, 2, 60};
    return {.root_steps = random_item(steps, random),
            .node_steps = random_item(steps, random),
            .branching = static_cast<Branching>(random.below(3)),
            .bounding = static_cast<Bounding>(random.below(3))};
  }

  Random random{12, 0, static_cast<std::uint32_t>(std::countr_zero<std::uint64_t>(GetParam()))};
};

INSTANTIATE_TEST_SUITE_P(, TreeOnEveryTarget,
                         testing::ValuesIn(hwy::SupportedAndGeneratedTargets()),
                         [](const auto& target) { return hwy::TargetName(target.param); });

TEST_P(TreeOnEveryTarget, FindsTheOptimumBelowAnyWorseIncumbent) {
  int branched = 0;
  for (int attempt = 0; attempt < 1500; ++attempt) {
    const IndexedProblem prepared = prepare(any_input());
    const std::vector<Cost> costs = cost_of_every_set(prepared.index().instance());
    const Cost optimum = std::ranges::min(costs);
    Tree tree(prepared.index(), any_settings());
    // One above the optimum catches a bound that is too high by the least amount.
    for (const Cost incumbent : {optimum + 1, 2 * optimum + 1, infinite_cost}) {
      const Explored explored = tree.explore({}, incumbent, never);
      ASSERT_TRUE(explored.open.empty());
      ASSERT_EQ(explored.best_cost, optimum) << attempt;
      ASSERT_EQ(costs[set_of(explored.best_sites)], optimum);
      branched += explored.nodes > 1 ? 1 : 0;
    }
    ASSERT_TRUE(tree.explore({}, optimum, never).best_sites.empty());
  }
  EXPECT_GT(branched, 1000);
}

TEST_P(TreeOnEveryTarget, SplittingAnywhereDropsNothing) {
  int splits = 0;
  for (int attempt = 0; attempt < 600; ++attempt) {
    const IndexedProblem prepared = prepare(any_input());
    const std::vector<Cost> costs = cost_of_every_set(prepared.index().instance());
    std::array trees{Tree(prepared.index(), any_settings()),
                     Tree(prepared.index(), any_settings())};
    Cost incumbent = random.below(2) == 0 ? infinite_cost : std::ranges::min(costs) + 1;
    for (std::vector<Subtree> left(1); !left.empty();) {
      random.shuffle(left);
      const Subtree parent = left.back();
      left.pop_back();
      const Explored explored =
          trees[random.below(2)].explore(parent, incumbent, [&] { return random.below(3) == 0; });
      ASSERT_GE(explored.nodes, 1);
      incumbent = std::min(incumbent, explored.best_cost);
      double share = 0;
      for (const Subtree& child : explored.open) share += child.share;
      ASSERT_LE(share, parent.share * (1 + 1e-12));
      for (unsigned set = 1; set < costs.size(); ++set) {
        int homes = 0;
        for (const Subtree& child : explored.open) {
          if (!contains(child, set)) continue;
          ++homes;
          ASSERT_LE(child.bound, costs[set]) << attempt;
        }
        ASSERT_LE(homes, contains(parent, set) ? 1 : 0);
        const bool is_wanted = costs[set] < incumbent && prepared.problem.is_feasible(costs[set]);
        ASSERT_TRUE(homes == 1 || !is_wanted || !contains(parent, set)) << attempt;
      }
      splits += explored.open.empty() ? 0 : 1;
      left.insert(left.end(), explored.open.begin(), explored.open.end());
    }
    ASSERT_EQ(incumbent, std::ranges::min(costs));
  }
  EXPECT_GT(splits, 300);
}

TEST_P(TreeOnEveryTarget, IsTheSameTreeAsOnTheBestTarget) {
  const IndexedProblem prepared = prepare(generate({"kg-b", 70, 150}));
  const auto explore = [&] {
    return Tree(prepared.index(), {.bounding = Bounding::dense}).explore({}, infinite_cost, never);
  };
  const Explored here = explore();
  hwy::SetSupportedTargetsForTest(0);
  const Explored best = explore();
  EXPECT_GT(here.nodes, 100);
  EXPECT_EQ(here.nodes, best.nodes);
  EXPECT_EQ(here.best_sites, best.best_sites);
}

TEST(Tree, DenseAndListBoundsAgreeOnEveryFamily) {
  for (const std::string& family : generator_families()) {
    const IndexedProblem prepared = prepare(generate({family, 50, 70}));
    const Cost optimum = Tree(prepared.index(), {.bounding = Bounding::lists})
                             .explore({}, infinite_cost, never)
                             .best_cost;
    for (const Branching rule : {Branching::learned, Branching::most_open, Branching::least_sure}) {
      Tree tree(prepared.index(), {.branching = rule, .bounding = Bounding::dense});
      EXPECT_EQ(tree.explore({}, optimum + 1, never).best_cost, optimum) << family;
    }
  }
}

TEST(Tree, PausesAfterOneNodeWithTwoChildren) {
  const IndexedProblem prepared = prepare(generate({"kg-b", 70, 150}));
  const Explored explored = Tree(prepared.index(), {}).explore({}, infinite_cost, always);
  EXPECT_EQ(explored.nodes, 1);
  ASSERT_EQ(explored.open.size(), 2U);
  EXPECT_EQ(explored.open[0].fixed, std::vector{~explored.open[1].fixed.at(0)});
  EXPECT_GT(explored.open[0].bound, prepared.index().least_service_cost());
}

TEST(Tree, RefusesASubtreeOfAnotherInstance) {
  const IndexedProblem prepared = prepare(generate({"kg-b", 5, 5}));
  Tree tree(prepared.index(), {});
  EXPECT_THROW(tree.explore({{5}}, infinite_cost, never), std::invalid_argument);
  EXPECT_THROW(tree.explore({{~5}}, infinite_cost, never), std::invalid_argument);
  EXPECT_THROW(tree.explore({{2, ~2}}, infinite_cost, never), std::invalid_argument);
}

}  // namespace
}  // namespace uflab

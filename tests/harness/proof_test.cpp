#include <algorithm>

#include "common/brute_force.hpp"
#include "common/helpers.hpp"
#include "harness/proof/frontier.hpp"
#include "harness/proof/prover.hpp"

namespace uflab {
namespace {

// Every better solution must lie in a subtree whose bound allows it.
bool is_true(const ProofRow& state, const std::vector<Cost>& costs) {
  for (int bits = 0; bits < std::ssize(costs); ++bits) {
    const auto agrees = [&](int decision) {
      return (bits >> std::max(decision, ~decision) & 1) == (decision >= 0 ? 1 : 0);
    };
    const auto holds = [&](const SubtreeRow& subtree) {
      return subtree.bound <= costs[bits] && std::ranges::all_of(subtree.decisions, agrees);
    };
    if (costs[bits] < state.grid_cost && std::ranges::none_of(state.subtrees, holds)) return false;
  }
  return true;
}

TEST(Proof, EverySavedStateIsTrueWhateverAnswersAreLost) {
  const Registry registry;
  const Variant exact = make_variant(registry.find("exact"), {{"node_steps", std::int64_t{2}}});
  const TreeSettings tree = tree_settings(Parameters(exact.values));
  Random random(1, 2, 3);
  int kills_before_the_optimum = 0;
  for (int trial = 0; trial < 60; ++trial) {
    InputCosts input;
    for (int k = 0; k < 9; ++k) input.fixed.push_back(30 + random.below(30));
    for (int k = 0; k < 9 * 14; ++k) input.service.push_back(100 + random.below(100));
    const auto problem = std::make_shared<IndexedProblem>(ScaledProblem(input, "test"));
    const std::vector<Cost> costs = cost_of_every_set(problem->problem.instance());

    ProofRow saved;
    while (saved.open_sites.empty() || !saved.subtrees.empty()) {
      Frontier frontier(problem->problem.instance(), saved, {1 + random.below(4), false, tree});
      Prover prover(problem, tree);
      std::vector<ProofTask> running;
      do {
        while (auto task = frontier.next_task()) running.push_back(std::move(*task));
        if (running.empty()) break;
        std::swap(running[random.below(static_cast<int>(running.size()))], running.back());
        running.back().seconds = 0;
        frontier.take_in(prover.execute(running.back()), 0);
        running.pop_back();
        ASSERT_TRUE(is_true(frontier.state(), costs)) << trial;
        ASSERT_LE(frontier.bound(), std::ranges::min(costs));
      } while (random.below(3) > 0);
      saved = frontier.state();
      if (saved.grid_cost > std::ranges::min(costs)) ++kills_before_the_optimum;
    }
    EXPECT_EQ(saved.grid_cost, std::ranges::min(costs));
  }
  EXPECT_GT(kills_before_the_optimum, 10);
}

TEST(Proof, BoundsFromAnotherGridAreNotTrusted) {
  const Instance instance({5, 5}, {1, 9, 9, 2});
  ProofRow stored{.fingerprint = "", .grid_cost = 1500, .open_sites = {0}, .subtrees = {{1200}}};
  EXPECT_EQ(Frontier(instance, stored, {}).bound(), 0);
  stored.open_sites = {2};
  EXPECT_THROW(Frontier(instance, stored, {}), InputError);
}

}  // namespace
}  // namespace uflab

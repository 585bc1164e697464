#include <hwy/targets.h>

#include <algorithm>

#include "common/helpers.hpp"
#include "common/plain_swarm.hpp"
#include "io/catalogue/generate.hpp"
#include "solver/evaluate/cached_evaluator.hpp"
#include "solver/evaluate/kernels.hpp"
#include "solver/evaluate/lazy_neighbourhood.hpp"
#include "solver/evaluate/neighbourhood.hpp"
#include "solver/search/particle_kernel.hpp"
#include "solver/search/random_moves.hpp"
#include "solver/search/swarm.hpp"

namespace uflab {
namespace {

// Runs each test with every instruction set that is compiled in and that this processor has.
class EveryTarget : public testing::TestWithParam<std::int64_t> {
 protected:
  void SetUp() override {
    hwy::SetSupportedTargetsForTest(GetParam());
    ASSERT_EQ(kernels::instruction_set(), hwy::TargetName(GetParam()));
  }
  void TearDown() override { hwy::SetSupportedTargetsForTest(0); }

  int size_from(const std::vector<int>& sizes) { return random_item(sizes, random); }

  Random random{1, 2, 3};
};

INSTANTIATE_TEST_SUITE_P(, EveryTarget, testing::ValuesIn(hwy::SupportedAndGeneratedTargets()),
                         [](const auto& target) { return hwy::TargetName(target.param); });

TEST_P(EveryTarget, EvaluatesAsAPlainLoopDoes) {
  for (int attempt = 0; attempt < 150; ++attempt) {
    const int sites = size_from({1, 2, 7, 63, 64, 65, 131, 256, 257});
    const IndexedProblem prepared =
        prepare(random_costs(random, sites, size_from({1, 3, 8, 31, 64, 97, 257, 300, 1100})));
    Evaluator evaluator(prepared.index());
    CachedEvaluator cached(prepared.index());
    for (const int sparseness : {1, 2, 10, 1000}) {
      std::vector<std::uint64_t> bits(words_for(sites));
      for (int site = 0; site < sites; ++site) {
        if (random.below(sparseness) == 0) flip_site(bits, site);
      }
      const Cost cost = plain::cost(prepared.problem.instance(), list_sites(bits));
      ASSERT_EQ(evaluator.cost(list_sites(bits)), cost);
      ASSERT_EQ(evaluator.cost_below(bits, infinite_cost), cost);
      ASSERT_EQ(evaluator.cost_below(bits, cost), infinite_cost);
      ASSERT_EQ(evaluator.cost_below(bits, cost / 2), infinite_cost);
      ASSERT_EQ(evaluator.cost_below(bits, std::min(cost, infinite_cost - 1) + 1), cost);
      // The later answers come from what the earlier ones left in the cache.
      for (const Cost limit : {cost / 2, cost / 3, cost, infinite_cost, cost / 2, infinite_cost}) {
        ASSERT_TRUE(limit <= cost || !cached.is_known_to_reach(bits, limit));
        ASSERT_THAT(cached.cost_or_bound(bits, limit),
                    testing::AllOf(testing::Ge(std::min(limit, cost)), testing::Le(cost)));
        ASSERT_EQ(cached.is_known_to_reach(bits, limit), limit <= cost);
      }
    }
  }
}

void check_swaps(Neighbourhood& table, const Instance& instance, int leaving) {
  for (int entering = 0; entering < table.sites(); ++entering) {
    if (table.is_open(entering)) continue;
    const Cost delta =
        plain::cost(instance, flipped(flipped(table.open_sites(), entering), leaving)) -
        table.cost();
    ASSERT_EQ(table.swap_delta(entering, leaving), delta);
  }
}

void check_flips(Neighbourhood& table, const Instance& instance,
                 const std::vector<std::int64_t>& barred_until) {
  ASSERT_EQ(table.cost(), plain::cost(instance, table.open_sites()));
  std::map<Cost, std::vector<int>> allowed{{infinite_cost, {}}};
  for (int site = 0; site < table.sites(); ++site) {
    if (!table.can_flip(site)) continue;
    const Cost delta = plain::cost(instance, flipped(table.open_sites(), site)) - table.cost();
    ASSERT_EQ(table.flip_delta(site), delta);
    if (barred_until[site] <= 1) allowed[delta].push_back(site);
  }
  const std::span<const int> cheapest = table.cheapest_flips(barred_until, 1);
  ASSERT_EQ(std::vector(cheapest.begin(), cheapest.end()), allowed.begin()->second);
}

TEST_P(EveryTarget, KeepsMoveCostsUpToDate) {
  for (int attempt = 0; attempt < 30; ++attempt) {
    const int sites = size_from({1, 2, 3, 9, 20, 67});
    const IndexedProblem prepared = prepare(random_costs(random, sites, size_from({1, 5, 16, 70})));
    Neighbourhood table(prepared.index(), std::vector{random.below(sites)});
    std::vector<std::int64_t> barred_until(sites);
    for (int step = 0; step < 20; ++step) {
      const int site =
          random.below(3) == 0 ? random_item(table.open_sites(), random) : random.below(sites);
      if (table.can_flip(site)) table.flip(site);
      if (step > 15) table.assign(random_solution(sites, random));
      for (std::int64_t& until : barred_until) until = random.below(3);
      ASSERT_NO_FATAL_FAILURE(check_flips(table, prepared.problem.instance(), barred_until));
      ASSERT_NO_FATAL_FAILURE(
          check_swaps(table, prepared.problem.instance(), random_item(table.open_sites(), random)));
    }
  }
}

TEST_P(EveryTarget, DecodesTable1) {
  AlignedVector<double> position{1.8, 3.01, -0.99, 0.72, -5.45};
  position.resize(3 * particle_padding);
  const std::vector<double> standing_still{0, 0, 0};
  std::uint64_t bits = 0;
  move_particles(
      {position.data(), &bits, 1, particle_padding, position.data(), 4, 10, standing_still.data()});
  EXPECT_THAT(list_sites({&bits, 1}), testing::ElementsAre(0, 1, 4));
  for (int site = 0; site < 5; ++site)
    EXPECT_EQ(decodes_open(position[site]), has_site({&bits, 1}, site));
}

TEST_P(EveryTarget, GivesThePlainSwarmsTrace) {
  const std::vector<Settings> readings{
      {},
      {{"random_factors", "dimension"}, {"inertia_draw", "iteration"}, {"position_limit", 0.0}},
      {{"inertia_draw", "dimension"}, {"velocity_limit", 0.0}, {"particles", std::int64_t{40}}},
      {{"kick", "random"}, {"descent", "sample"}, {"particles", std::int64_t{1}}},
      {{"kick", "random"}, {"descent", "swaps"}, {"particles", std::int64_t{3}}}};
  for (int attempt = 0; attempt < 50; ++attempt) {
    const int sites = size_from({1, 2, 9, 16, 70});
    // The local search is lazy where customers far outnumber sites.
    const int customers = size_from({9, 40, sites < 70 ? 300 : 70});
    const IndexedProblem prepared =
        prepare(attempt % 3 == 0 ? generate({"euclidean", sites, customers})
                                 : random_costs(random, sites, customers));
    const bool local_search = attempt % 10 < 5 || attempt % 5 == 4;
    Settings settings = readings[attempt % 5];
    settings["iterations"] = std::int64_t{12};
    const Algorithm plain_algorithm = plain::swarm_algorithm(local_search);
    const RunOutcome expected =
        solve(prepared, make_variant(plain_algorithm, settings), {.seed = attempt});
    const RunOutcome tuned = run(prepared, plain_algorithm.name, settings,
                                 {.seed = attempt, .threads = 1 + attempt % 3});
    ASSERT_EQ(path_of(tuned), path_of(expected)) << "attempt " << attempt;
  }
}

TEST(Rankings, AreSortedByCostAndThenBySite) {
  Random random(4, 5, 6);
  for (int attempt = 0; attempt < 30; ++attempt) {
    InputCosts input = random_costs(random, 300, 18);
    input.service[0] = 1e12;  // Leaves the other costs level in the leading bits.
    const IndexedProblem prepared = prepare(input);
    for (const int customer : {0, 17}) {
      std::vector<int> sites(300);
      std::iota(sites.begin(), sites.end(), 0);
      std::ranges::stable_sort(sites, {}, [&](int site) { return input.at(site, customer); });
      ASSERT_TRUE(std::ranges::equal(prepared.index().ranking(customer).sites, sites));
    }
  }
}

TEST(Index, IsTheSameOnAnyNumberOfThreads) {
  for (const Recipe& recipe : {Recipe{"m", 200, 517}, Recipe{"euclidean", 50'000, 2}}) {
    const IndexedProblem one = prepare(generate(recipe));
    const CostIndex three(one.problem.instance(), 3);
    for (int customer = 0; customer < three.customers(); ++customer) {
      const Ranking expected = one.index().ranking(customer);
      ASSERT_TRUE(std::ranges::equal(three.ranking(customer).sites, expected.sites));
      ASSERT_TRUE(std::ranges::equal(three.ranking(customer).costs, expected.costs));
      ASSERT_EQ(three.service_cap(customer), one.index().service_cap(customer));
    }
    const std::vector<int> open{3, 50, 120, 121, 199};
    const Cost cost = plain::cost(one.problem.instance(), open);
    EXPECT_EQ(Evaluator(three).cost(open), cost);
    EXPECT_EQ(three.service_bound(open, cost), one.index().service_bound(open, cost));
  }
}

TEST(Flip, AlwaysFlips) {
  for (const double position : {0.5, -0.5, 0.0, 1.0, std::nextafter(1.0, 0.0), 10.0, -9.3, 1e17}) {
    for (const bool up : {true, false})
      EXPECT_NE(plain::is_open(flipped_position(position, up)), plain::is_open(position));
  }
}

}  // namespace
}  // namespace uflab

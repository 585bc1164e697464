#include "solver/bounds/tiles.hpp"

#include <hwy/targets.h>

#include <climits>

#include "common/brute_force.hpp"
#include "io/catalogue/generate.hpp"

namespace uflab {
namespace {

// A tile must be read if the largest rise of a multiplier in its block exceeds its least margin.
std::int64_t tiles_in_reach(const QuantizedCosts& costs, const std::vector<int>& sites,
                            const AlignedVector<std::int16_t>& multipliers) {
  std::int64_t count = 0;
  for (const int site : sites) {
    for (std::size_t first = 0; first < multipliers.size(); first += dense::padding) {
      int rise = INT_MIN;
      int margin = INT_MAX;
      for (std::size_t k = first; k < first + dense::padding; ++k) {
        rise = std::max(rise, multipliers[k] - costs.root_multipliers[k]);
        margin = std::min(margin, costs.matrix().row(site)[k] - costs.root_multipliers[k]);
      }
      count += margin < rise ? 1 : 0;
    }
  }
  return count;
}

class TilesOnEveryTarget : public testing::TestWithParam<std::int64_t> {
 protected:
  void SetUp() override { hwy::SetSupportedTargetsForTest(GetParam()); }
  void TearDown() override { hwy::SetSupportedTargetsForTest(0); }

  // The root's multipliers, with a few moved anywhere below their caps.
  AlignedVector<std::int16_t> any_multipliers(const QuantizedCosts& costs, int moved) {
    AlignedVector<std::int16_t> multipliers = costs.root_multipliers;
    for (int k = 0; k < moved; ++k) {
      const std::size_t column = random.below(static_cast<int>(multipliers.size()));
      multipliers[column] = static_cast<std::int16_t>(random.below(costs.caps[column] + 1));
    }
    return multipliers;
  }

  Random random{5, 0, 0};
};

INSTANTIATE_TEST_SUITE_P(, TilesOnEveryTarget,
                         testing::ValuesIn(hwy::SupportedAndGeneratedTargets()),
                         [](const auto& target) { return hwy::TargetName(target.param); });

TEST_P(TilesOnEveryTarget, SkippingChangesNoContributionAndNoMultiplier) {
  // More blocks than the widest vector has lanes, and the last one partly filled.
  const IndexedProblem prepared = prepare(generate({"euclidean", 40, 4500}));
  Relaxation root(prepared.index());
  root.start_by_dual_ascent(infinite_cost, [] { return false; });
  const QuantizedCosts costs(prepared.index(), root);
  const Tiles tiles(costs);
  const std::size_t columns = costs.caps.size();

  std::vector<double> shares_read;
  for (const int moved : {0, 1, 10, 100, 10'000}) {
    AlignedVector<std::int16_t> multipliers = any_multipliers(costs, moved);
    std::vector<int> sites;
    std::vector<std::int16_t> primal;
    std::vector<std::int32_t> expected;
    for (int site = 0; site < 40; site += 1 + random.below(2)) {
      sites.push_back(site);
      primal.push_back(static_cast<std::int16_t>(1 + random.below(dense::fully_open)));
      expected.push_back(0);
      for (std::size_t k = 0; k < columns; ++k)
        expected.back() += std::max(0, multipliers[k] - costs.matrix().row(site)[k]);
    }
    std::vector<std::int32_t> sums(sites.size());
    const std::int64_t read = tiles.sum_contributions(sites, multipliers.data(), sums.data());
    EXPECT_EQ(sums, expected) << moved;
    EXPECT_EQ(read, tiles_in_reach(costs, sites, multipliers)) << moved;
    shares_read.push_back(static_cast<double>(read * dense::padding) /
                          static_cast<double>(sites.size() * columns));

    const AlignedVector<std::int16_t> scales(columns, 5000);
    const dense::DualStep step{sites, primal.data(), scales.data(), 4000, costs.caps.data()};
    AlignedVector<std::int16_t> in_full = multipliers;
    dense::move_multipliers(costs.matrix(), step, 0, columns, in_full.data());
    EXPECT_NE(multipliers, in_full);
    tiles.move_multipliers(step, 0, columns, multipliers.data());
    EXPECT_EQ(multipliers, in_full) << moved;
  }
  // The cases range from the root's multipliers, which skip most tiles, to ones that skip fewer.
  EXPECT_LT(shares_read.front(), 0.5);
  EXPECT_GT(shares_read.back(), shares_read.front());
}

}  // namespace
}  // namespace uflab

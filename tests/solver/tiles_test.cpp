#include "solver/bounds/tiles.hpp"

#include <hwy/targets.h>

#include <numeric>

#include "common/brute_force.hpp"
#include "io/catalogue/generate.hpp"

namespace uflab {
namespace {

class TilesOnEveryTarget : public testing::TestWithParam<std::int64_t> {
 protected:
  void SetUp() override { hwy::SetSupportedTargetsForTest(GetParam()); }
  void TearDown() override { hwy::SetSupportedTargetsForTest(0); }

  // The root's prices, with a few moved anywhere below their caps.
  AlignedVector<std::int16_t> any_prices(const NarrowCosts& costs, int moved) {
    AlignedVector<std::int16_t> prices = costs.root_prices;
    for (int k = 0; k < moved; ++k) {
      const std::size_t column = random.below(static_cast<int>(prices.size()));
      prices[column] = static_cast<std::int16_t>(random.below(costs.caps[column] + 1));
    }
    return prices;
  }

  Random random{5, 0, 0};
};

INSTANTIATE_TEST_SUITE_P(, TilesOnEveryTarget,
                         testing::ValuesIn(hwy::SupportedAndGeneratedTargets()),
                         [](const auto& target) { return hwy::TargetName(target.param); });

TEST_P(TilesOnEveryTarget, SkippingChangesNoOfferAndNoPrice) {
  // More blocks than the widest vector has lanes, and the last one partly filled.
  const IndexedProblem prepared = prepare(generate({"euclidean", 40, 4500}));
  Relaxation root(prepared.index);
  root.start(root.ascend([] { return false; }), std::vector(40, Fix::free));
  const NarrowCosts costs(prepared.index, root);
  const Tiles tiles(costs);
  const std::size_t columns = costs.caps.size();

  for (const int moved : {0, 1, 10, 100, 10'000}) {
    AlignedVector<std::int16_t> prices = any_prices(costs, moved);
    std::vector<int> sites;
    std::vector<std::int16_t> weights;
    std::vector<std::int32_t> expected;
    for (int site = 0; site < 40; site += 1 + static_cast<int>(random.below(2))) {
      sites.push_back(site);
      weights.push_back(static_cast<std::int16_t>(1 + random.below(dense::whole_weight)));
      expected.push_back(0);
      for (std::size_t k = 0; k < columns; ++k)
        expected.back() += std::max(0, prices[k] - costs.matrix().row(site)[k]);
    }
    std::vector<std::int32_t> offers(sites.size());
    std::int64_t read = 0;
    EXPECT_EQ(tiles.sum_offers(sites, prices.data(), offers.data(), read),
              std::accumulate(prices.begin(), prices.end(), 0));
    EXPECT_EQ(offers, expected) << moved;
    EXPECT_TRUE(moved > 1 || 2 * read * dense::padding < sites.size() * columns);

    const AlignedVector<std::int16_t> scales(columns, 5000);
    const dense::PriceStep step{sites, weights.data(), scales.data(), 4000, costs.caps.data()};
    AlignedVector<std::int16_t> in_full = prices;
    dense::move_prices(costs.matrix(), step, 0, columns, in_full.data());
    EXPECT_NE(prices, in_full);
    tiles.move_prices(step, 0, columns, prices.data());
    EXPECT_EQ(prices, in_full) << moved;
  }
}

}  // namespace
}  // namespace uflab

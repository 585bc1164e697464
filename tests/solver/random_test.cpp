#include "uflab/random.hpp"

#include <set>
#include <vector>

#include <gtest/gtest.h>

namespace uflab {
namespace {

TEST(Random, NeighbouringKeysShareNoStream) {
  std::set<std::uint64_t> seen;
  std::size_t drawn = 0;
  for (int key = 0; key < 64; ++key) {
    const Random main(key & 3, key >> 2 & 3, key >> 4);
    for (Random random : {main, main.substream(0, 0), main.substream(0, 1), main.substream(1, 0)}) {
      // Overlapping pairs of words, so that a shifted copy of a stream shows too.
      std::uint64_t pair = random.bits();
      for (int k = 0; k < 200; ++k, ++drawn) seen.insert(pair = pair << 32 | random.bits());
    }
  }
  EXPECT_EQ(seen.size(), drawn);
}

TEST(Random, IsPhiloxAndEven) {
  // Random123's known answer for a zero key and counter.
  Random random(0, 0, 0);
  EXPECT_EQ(random.bits(), 0xca36314cU);
  EXPECT_EQ(random.bits(), 0x16554d9eU);
  std::vector<int> counts(7);
  for (int k = 0; k < 70'000; ++k) ++counts.at(random.below(7));
  for (const int count : counts) EXPECT_NEAR(count, 10'000, 400);
}

}  // namespace
}  // namespace uflab

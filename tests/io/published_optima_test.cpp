#include <fstream>
#include <string>

#include <gtest/gtest.h>

#include "io/catalogue/catalogue.hpp"
#include "support/process/process.hpp"

namespace uflab {
namespace {

TEST(Catalogue, HasEveryPublishedOptimum) {
  std::ifstream file(environment("UFLAB_DATA") + "/proven-optima.csv");
  if (!file) GTEST_SKIP() << "proven-optima.csv isn't in $UFLAB_DATA";
  int rows = 0;
  std::string line;
  for (std::getline(file, line); std::getline(file, line); ++rows) {
    const std::size_t comma = line.find(',');
    const KnownInstance* known = find_known_instance(line.substr(0, comma));
    ASSERT_NE(known, nullptr) << line;
    EXPECT_TRUE(known->optimal) << line;
    EXPECT_EQ(known->value, std::stod(line.substr(comma + 1))) << line;
  }
  EXPECT_EQ(rows, 64);
}

TEST(Catalogue, KnowsEachInstancesSuite) {
  EXPECT_EQ(suite_of(*find_known_instance("capa"))->name, "orlib");
  EXPECT_EQ(suite_of(*find_known_instance("MT1"))->name, "m");
  EXPECT_EQ(suite_of(*find_known_instance("2500-10"))->name, "kmedian");
  EXPECT_EQ(suite_of(*find_known_instance("gs750c-1"))->name, "koerkel-ghosh");
}

}  // namespace
}  // namespace uflab

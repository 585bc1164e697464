#include "common/helpers.hpp"
#include "io/catalogue/load.hpp"
#include "io/catalogue/locate.hpp"
#include "io/catalogue/reference.hpp"
#include "support/files.hpp"

namespace uflab {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

const std::string own_instance = "FILE: x\n2 3 0\n1 10 1 2.25 3\n2 20.5 4 5 6000\n";

TEST(References, AreRecomputedAndNeverInherited) {
  const TemporaryFolder folder(testing::TempDir());
  const std::string path = folder.path() / "own.txt";
  write_file(path, own_instance);
  write_file(path + ".bub", "0 0 0 16.2501\n");
  const std::optional<Reference> reference = find_reference(load_problem(path), path);
  ASSERT_TRUE(reference);
  EXPECT_EQ(reference->value, 16.25);
  EXPECT_FALSE(reference->optimal);
  write_file(path + ".bub", "1 1 1 16.25\n");
  EXPECT_FALSE(find_reference(load_problem(path), path));
  EXPECT_FALSE(find_reference(load_problem(path), folder.path() / "cap71.txt"));
}

TEST(Locator, FindsNamesPathsAndGlobs) {
  const TemporaryFolder folder(testing::TempDir());
  const std::string first = folder.path() / "Sub folder" / "Town9.TXT";
  const std::string second = folder.path() / "Sub folder" / "Town10.TXT";
  const std::string plates = folder.path() / "license-plates.csv";
  for (const std::string& path : {first, second, plates, first + ".opt"})
    write_file(path, own_instance);
  write_file(folder.path() / "LICENSE.txt", "");
  Locator locator(folder.path());
  EXPECT_THAT(locator.resolve("town9", {}), ElementsAre(first));
  EXPECT_THAT(locator.resolve("Sub folder/*", folder.path()), ElementsAre(first, second));
  EXPECT_THAT(locator.resolve("*", folder.path()), ElementsAre(plates));
  EXPECT_THAT(error_of([&] { locator.resolve("gs500a-4", {}); }),
              HasSubstr("uflab data fetch koerkel-ghosh"));
}

}  // namespace
}  // namespace uflab

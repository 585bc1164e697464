#include <algorithm>
#include <set>

#include "common/helpers.hpp"
#include "harness/plan/instance_cache.hpp"
#include "harness/plan/plan.hpp"

namespace uflab {
namespace {

using testing::HasSubstr;

Config parse(const std::string& text) { return parse_config(text, "c.toml", built_in_registry()); }

const std::string pso = "instances = [\"demo\"]\n[[algorithm]]\nname = \"pso\"\n";

TEST(Config, SweepsEveryCombinationAndSharesBudgets) {
  const Config config =
      parse("evaluations = 1e4\n" + pso +
            "c2 = [1, 2.5]\nc1 = [0, 3]\n[[algorithm]]\nname = \"ga\"\nevaluations = 5\n");
  std::vector<std::string> labels;
  labels.reserve(config.algorithms.size());
  for (const AlgorithmRow& row : config.algorithms) labels.push_back(row.label);
  EXPECT_THAT(labels, testing::ElementsAre("pso[c1=0,c2=1]", "pso[c1=0,c2=2.5]", "pso[c1=3,c2=1]",
                                           "pso[c1=3,c2=2.5]", "ga"));
  const Variant swept =
      variant_from_json(built_in_registry().find("pso"), config.algorithms[1].parameters);
  EXPECT_EQ(Parameters(swept.values).real("c2"), 2.5);
  EXPECT_EQ(swept.budget.evaluations, 10'000);
  EXPECT_FALSE(swept.budget.iterations);
  EXPECT_THAT(config.algorithms[4].parameters, HasSubstr("\"evaluations\":5,"));
  EXPECT_EQ(config.name, "c");
}

TEST(Config, NamesTheLineAndTheCause) {
  const std::string ten = " = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]\n";
  const std::vector<std::pair<std::string, std::string>> cases{
      {"replicatons = 3\n" + pso,
       "c.toml:1: unknown key 'replicatons'; did you mean \"replications\""},
      {pso + "iteratons = 3\n",
       "c.toml:4: pso has no parameter 'iteratons'; did you mean \"iterations\""},
      {pso + "c1 = nan\n", "c.toml:4: c1 must be a number"},
      {pso + "iterations = 2.5\n", "c.toml:4: iterations must be a whole number"},
      {pso + "c1 = []\n", "c.toml:4: the list of values for c1 is empty"},
      {pso + "seed = 2\n", "c.toml:4: seed belongs above"},
      {pso + "c1 = 1,5\n", "c.toml:4:7: not valid TOML"},
      {pso + "[[algorithm]]\nname = \"pso\"\n", "c.toml:4: the label 'pso' is taken"},
      {pso + "[[algorithm]]\nname = \"taboo\"\n",
       "c.toml:5: unknown algorithm 'taboo'; did you mean \"tabu\""},
      {pso + "c1" + ten + "c2" + ten + "particles" + ten + "iterations" + ten + "evaluations" + ten,
       "limit of 10000"},
      {"name = \"../x\"\n" + pso, "c.toml:1: name becomes a file's name"},
      {"replications = 0\n" + pso, "c.toml:1: replications must be"},
      {pso + "python = 'a.py:b'\n", "either `name` or `python`"},
      {pso + "[[algorithm]]\npython = 'a.py'\n", "c.toml:5: python must be"},
      {pso + "[[algorithm]]\ncommand = './a b'\n", "c.toml:5: command must be a list"},
      {pso + "[[algorithm]]\ncommand = []\n", "c.toml:5: command must be a list"},
      {pso + "[[algorithm]]\npython = 'a:b'\nx = nan\n", "c.toml:6: x must be a finite"},
      {"", "no instances"}};
  for (const auto& example : cases)
    EXPECT_THAT(error_of([&] { parse(example.first); }), HasSubstr(example.second));
}

TEST(Config, AnAlgorithmInCppMayHaveParametersNamedAsTheKeysOfOutsideCode) {
  const Registry own(
      {{"own",
        "",
        {Parameter::flag("command", false, ""), Parameter::flag("python", false, "")},
        [](auto&, auto&, auto&) {}}});
  const Config config = parse_config(
      "instances = ['demo']\n[[algorithm]]\nname = 'own'\ncommand = true\npython = true", "c", own);
  const PlannedVariant variant = make_variants(config.algorithms, own).at(0);
  EXPECT_FALSE(variant.external);
  EXPECT_TRUE(Parameters(variant.values).flag("command"));
}

TEST(Config, ATableGivesARowForValuesThatItDoesntList) {
  const Config config =
      parse("instances = ['demo']\n[[algorithm]]\ncommand = ['./a', '{x}']\nx = [1]\nseconds = 2");
  const AlgorithmRow row = make_row(config.tables.at(0), {{"x", 0.25}, {"seconds", 2.0}});
  EXPECT_EQ(row.label, "a[x=0.25]");
  const PlannedVariant variant = make_variants({row}, built_in_registry()).at(0);
  EXPECT_EQ(Parameters(variant.values).real("x"), 0.25);
  EXPECT_EQ(variant.budget.seconds, 2);
  EXPECT_TRUE(variant.external);
}

class DemoPlan : public testing::Test {
 protected:
  const Plan plan =
      make_plan(parse("replications = 17\n" + pso + "[[algorithm]]\nname = \"tabu\"\n"), "");
};

TEST_F(DemoPlan, TheCacheHoldsOnlyWhatIsInUse) {
  int loads = 0;
  InstanceCache cache(plan.instances, [&](int /*instance*/, double /*seconds*/) { ++loads; });
  const std::shared_ptr<const IndexedProblem> held = cache.get(0, true);
  const std::weak_ptr<const IndexedProblem> released = cache.get(1, true);
  cache.get(1, true);
  EXPECT_EQ(cache.get(0, true), held);
  EXPECT_TRUE(released.expired());
  EXPECT_EQ(loads, 2);
}

}  // namespace
}  // namespace uflab

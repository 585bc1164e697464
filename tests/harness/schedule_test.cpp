#include <set>

#include "common/helpers.hpp"
#include "harness/ranks/dispatcher.hpp"

namespace uflab {
namespace {

class Schedule : public testing::Test {
 protected:
  void plan_with(const std::string& text) {
    plan = make_plan(parse_config(text, "c.toml", registry), "");
    variants = make_variants(plan.algorithms, registry);
  }

  Dispatcher dispatcher_for(int ranks) {
    Dispatcher dispatcher(plan, variants, ranks, ranks);
    for (const Slice& slice : slice_plan(plan, variants, {})) dispatcher.add({slice});
    return dispatcher;
  }

  std::vector<Slice> ask(Dispatcher& dispatcher, int rank) {
    dispatcher.ask(rank, {.idle_threads = 1, .threads = 1, .chunks = chunks[rank]});
    const std::optional<Dispatcher::Chunk> chunk = dispatcher.next_chunk();
    if (!chunk) return {};
    ++chunks[chunk->rank];
    std::vector<Slice> slices;
    for (const Work& work : chunk->work) slices.push_back(*work.runs());
    return slices;
  }

  void finish(Dispatcher& dispatcher, const std::vector<Slice>& slices, double factor = 1) {
    WorkReport report;
    for (const Slice& slice : slices) {
      const double seconds =
          factor * estimate_seconds(variants[slice.algorithm], plan.instances[slice.instance]);
      report.records.runs.insert(
          report.records.runs.end(), slice.count,
          {.instance = slice.instance, .algorithm = slice.algorithm, .seconds = seconds});
    }
    see(slices);
    dispatcher.learn(0, report);
  }

  void see(const std::vector<Slice>& slices) {
    for (const Slice& slice : slices) {
      for (int k = 0; k < slice.count; ++k)
        EXPECT_TRUE(
            seen.emplace(slice.instance, slice.algorithm, slice.first_replication + k).second);
    }
  }

  const std::string demo =
      "replications = 300\ninstances = ['demo']\n[[algorithm]]\nname = 'pso'\n[[algorithm]]\nname "
      "= 'pso-ls'";
  const Registry registry{};
  Plan plan;
  std::vector<PlannedVariant> variants;
  std::map<int, std::int64_t> chunks;
  std::set<std::tuple<int, int, int>> seen;
};

TEST_F(Schedule, ShardsShareOutEveryRunEvenly) {
  plan_with(demo);
  for (int instance = 0; instance < 4; ++instance)
    plan.instances[instance].customers = 20'000 + 3000 * instance;
  std::vector<double> loads(7);
  for (int shard = 0; shard < 7; ++shard) {
    const std::vector<Slice> slices = slice_plan(plan, variants, {shard, 7});
    see(slices);
    for (const Slice& slice : slices) loads[shard] += slice.count * slice.seconds_per_run;
  }
  EXPECT_EQ(std::ssize(seen), plan.runs());
  EXPECT_LT(std::ranges::max(loads), 1.02 * std::ranges::min(loads));
}

TEST_F(Schedule, AnInstancesRunsStayTogetherWhateverTheirBudgets) {
  plan_with(
      "instances = ['gen-m-50x50-1', 'gen-m-50x51-1']\n[[algorithm]]\nname = 'pso'\niterations = "
      "[1, 10, 100]");
  std::vector<int> instances;
  for (const Slice& slice : slice_plan(plan, variants, {})) instances.push_back(slice.instance);
  EXPECT_EQ(instances, (std::vector{1, 1, 1, 0, 0, 0}));
}

TEST_F(Schedule, TheDispatcherStartsWithOneLongRunAndThenTrustsItsMeasurements) {
  plan_with(demo);
  Dispatcher dispatcher = dispatcher_for(2);
  std::vector<std::int64_t> sizes;
  while (!dispatcher.is_done()) {
    const std::vector<Slice> slices = ask(dispatcher, 0);
    ASSERT_TRUE(!sizes.empty() || plan.instances[slices.at(0).instance].sites == 100);
    sizes.push_back(count_runs(slices));
    finish(dispatcher, slices);
  }
  EXPECT_EQ(std::ssize(seen), plan.runs());
  EXPECT_EQ(sizes.front(), 1);
  EXPECT_EQ(sizes.back(), 1);
  EXPECT_GT(std::ranges::max(sizes), 10);
  EXPECT_NEAR(dispatcher.share_done(), 1, 1e-3);
}

TEST_F(Schedule, QuickHitsOnOneInstanceSayNothingOfTheNext) {
  plan_with(
      "replications = 50\nseconds = 1\ninstances = ['gen-m-9x9-1', "
      "'gen-m-9x9-2']\n[[algorithm]]\nname = 'tabu'");
  Dispatcher dispatcher = dispatcher_for(4);
  while (seen.size() < 50) finish(dispatcher, ask(dispatcher, 0), 1e-4);
  EXPECT_EQ(count_runs(ask(dispatcher, 1)), 1);
}

TEST_F(Schedule, WorkThatWaitsGoesBackAndOnToAnIdleRank) {
  plan_with("instances = ['gen-m-9x9-1']\n[[algorithm]]\nname = 'tabu'");
  Dispatcher dispatcher = dispatcher_for(2);
  const SchedulingTimes times(2);
  Backlog backlog(1, times);
  backlog.add({{ask(dispatcher, 0).at(0)}}, 0);
  EXPECT_TRUE(ask(dispatcher, 1).empty());
  WorkReport report;
  backlog.return_overdue(0.9 * times.overdue_seconds(), report);
  EXPECT_TRUE(report.empty());
  backlog.return_overdue(1.1 * times.overdue_seconds(), report);
  EXPECT_EQ(backlog.request(1).threads, 0);
  dispatcher.learn(0, report);
  EXPECT_EQ(dispatcher.next_chunk().value().rank, 1);
}

TEST_F(Schedule, AProofTaskSurvivesItsJourneyAndGoesOnlyToAnIdleThread) {
  Dispatcher dispatcher(plan, {}, 2, 2);
  for (const int number : {7, 8})
    dispatcher.add({ProofTask{.subtrees = {{.bound = 5}}, .seconds = 1e-3, .number = number}});
  dispatcher.ask(0, {.idle_threads = 0, .threads = 1});
  EXPECT_FALSE(dispatcher.next_chunk());
  dispatcher.ask(1, {.idle_threads = 1, .threads = 1});
  const auto order =
      unpack<Order>(pack(Order{Order::Kind::work, dispatcher.next_chunk().value().work}));
  ASSERT_EQ(order.work.size(), 1);
  const auto& task = std::get<ProofTask>(order.work[0].content);
  EXPECT_EQ(task.number, 7);
  EXPECT_EQ(task.subtrees.at(0).bound, 5);

  WorkReport report;
  report.read_failures = {{0, "node1", "it is gone"}};
  dispatcher.learn(0, report);
  EXPECT_FALSE(dispatcher.is_done());
  report.returned = order.work;
  dispatcher.learn(1, report);
  EXPECT_THAT(report.failed_tasks,
              testing::ElementsAre(testing::HasSubstr("it is gone"), testing::_));
  EXPECT_TRUE(dispatcher.is_done());
}

}  // namespace
}  // namespace uflab

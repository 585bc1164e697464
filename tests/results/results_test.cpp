#include <cmath>
#include <fstream>
#include <sstream>

#include "common/helpers.hpp"
#include "results/store/file.hpp"
#include "results/store/merge.hpp"
#include "results/store/store.hpp"
#include "results/store/summary.hpp"
#include "support/files.hpp"
#include "support/process/wire.hpp"

// HDF5 1.10 itself leaks a buffer whenever it refuses damaged metadata.
extern "C" const char* __lsan_default_suppressions() { return "leak:libhdf5"; }

namespace uflab {
namespace {

using testing::HasSubstr;

// A run for each cost, from the replication `first` on. It reaches its cost after 1 s and 10
// evaluations, and ends after 4 s and 100.
Results sample(const std::vector<double>& costs, int first = 0) {
  Results results;
  results.instances = {{"i", "p", "f", 3, 3, 100, "optimal", 0}};
  results.algorithms = {{"a", "pso", R"({"c1":2.0,"seconds":null})", "a", "[]"}};
  results.jobs.emplace_back().id = "job";
  results.plan = {{0, 0, 0, 6, 0}};
  results.revisions = {""};
  for (const double cost : costs) {
    const std::vector<TraceRow> trace{{0, 1, 0.5, 500}, {1, 10, 1, cost}};
    results.records.add({.replication = first++,
                         .cost = cost,
                         .evaluations = 100,
                         .seconds = 4,
                         .best_cpu_seconds = 1},
                        trace, std::vector{1});
  }
  return results;
}

TEST(Summary, MatchesFiguresWorkedOutByHand) {
  const SummaryRow row = summarize(sample({100, 100, 102, 106})).at(0);
  EXPECT_EQ(row.missing, 2);
  EXPECT_EQ(row.arpe, 2);
  EXPECT_EQ(row.hit_rate, 0.5);
  EXPECT_NEAR(row.hit_rate_low, 0.15004, 1e-5);
  EXPECT_NEAR(row.hit_rate_high, 0.84996, 1e-5);
  EXPECT_EQ(row.mean, 102);
  EXPECT_DOUBLE_EQ(row.std, std::sqrt(8.0));
  EXPECT_EQ(row.ert_seconds, (1 + 1 + 4 + 4) / 2);
  EXPECT_EQ(row.ert_evaluations, (10 + 10 + 100 + 100) / 2);
}

TEST(Summary, FallsBackOnTheBestFoundUntilThereIsAProof) {
  Results results = sample({200, 300});
  results.instances[0].reference = not_a_number;
  results.instances[0].reference_kind = "none";
  EXPECT_EQ(summarize(results).at(0).reference_kind, "best-found");
  EXPECT_EQ(summarize(results).at(0).arpe, 25);
  results.records.runs[0].proven_optimal = 1;
  Merger merger;
  merger.add(results);
  EXPECT_EQ(summarize(std::move(merger).finish()).at(0).reference_kind, "optimal");
}

TEST(Merger, CollapsesDuplicatesAndLeavesOutOnlyWhatConflicts) {
  Merger merger;
  merger.add(sample({102, 103}, 2));
  merger.add(sample({100, 101, 102}));
  merger.add(sample({999, 104}, 3), "rival");
  Results changed = sample({105}, 5);
  changed.algorithms[0].parameters = R"({"c1":1.5,"seconds":null})";
  merger.add(changed);
  const std::vector<LeftOut> conflicts = merger.take_conflicts();
  ASSERT_EQ(conflicts.size(), 2U);
  EXPECT_THAT(conflicts[0].cause, HasSubstr("c1 was 2.0 and is 1.5"));
  EXPECT_THAT(conflicts[1].cause, HasSubstr("two different results"));
  EXPECT_EQ(conflicts[1].source, "rival");
  const Results merged = std::move(merger).finish();
  ASSERT_EQ(merged.records.runs.size(), 5U);
  for (int k = 0; k < 5; ++k)
    EXPECT_EQ(merged.records.trace(merged.records.runs[k]).back().cost, 100 + k);
}

TEST(Merger, KeepsTheFirstOfTwoTimedRuns) {
  Merger merger;
  for (const double cost : {105, 101}) {
    Results results = sample({cost});
    results.algorithms[0].parameters = R"({"seconds":1.0})";
    merger.add(results);
  }
  EXPECT_EQ(std::move(merger).finish().records.runs.at(0).cost, 105);
}

// It goes column by column, because a whole row may have padding, whose bytes are arbitrary.
std::string values_in(const auto& rows) {
  std::string bytes;
  for (const auto& row : rows)
    for_each_value(row, [&](const auto& value) { bytes += pack(value); });
  return bytes;
}

std::string everything_in(const Results& results) {
  const RunTable& records = results.records;
  return values_in(results.instances) + values_in(results.algorithms) + values_in(results.jobs) +
         values_in(results.plan) + values_in(records.runs) +
         values_in(records.traces.read(0, records.traces.size())) +
         pack(records.sites.read(0, records.sites.size()));
}

TEST(ResultsFile, DamageIsNeverReadAsData) {
  const TemporaryFolder folder(testing::TempDir());
  const std::filesystem::path path = folder.path() / "r.h5";
  const Results results = sample({100, 101});
  write_results_file(path, results);
  ASSERT_EQ(everything_in(read_results_file(path)), everything_in(results));
  std::ostringstream whole;
  whole << std::ifstream(path).rdbuf();
  Random random(1, 1, 1);
  int refused = 0;
  for (int attempt = 0; attempt < 200; ++attempt) {
    std::string bytes = whole.str();
    bytes[random.below(static_cast<int>(bytes.size()))] ^= 0x10;
    std::ofstream(path) << bytes;
    try {
      ASSERT_EQ(everything_in(read_results_file(path)), everything_in(results));
    } catch (const InputError&) {
      ++refused;
    }
  }
  EXPECT_GT(refused, 100);
  std::ofstream(path) << whole.str().substr(0, whole.str().size() - 1);
  EXPECT_THAT(error_of([&] { read_results_file(path); }), HasSubstr("cut off"));
}

TEST(Store, MergesPartsAndSetsBadOnesAside) {
  const TemporaryFolder folder(testing::TempDir());
  const std::filesystem::path path = folder.path() / "r.h5";
  write_results_file(path, sample({100}));
  write_part(path, sample({101}, 1));
  write_part(path, sample({999}));
  const std::filesystem::path damaged = write_part(path, sample({102}, 2));
  resize_file(damaged, 3000);
  EXPECT_EQ(read_experiment(path).records.runs.size(), 2U);
  EXPECT_TRUE(exists(damaged));
  EXPECT_TRUE(consolidate(path).has_lost_runs);
  EXPECT_EQ(read_results_file(path).records.runs.size(), 2U);
  EXPECT_FALSE(has_parts(path));
  EXPECT_TRUE(std::filesystem::exists(damaged.string() + ".damaged"));
  EXPECT_EQ(
      read_results_file(glob_matches("*/*.conflict", folder.path()).at(0)).records.runs.at(0).cost,
      999);
}

}  // namespace
}  // namespace uflab

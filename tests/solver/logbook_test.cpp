#include "solver/run/logbook.hpp"

#include <memory>

#include <gtest/gtest.h>

#include "uflab/solve.hpp"

namespace uflab {
namespace {

// Every second value, or every fourth and so on, such that there is room for the next one.
std::vector<double> plainly_thinned(int count) {
  int step = 1;
  while (count >= 511 * step) step *= 2;
  std::vector<double> values;
  for (int value = 0; value < count; ++value) {
    if (value % step == 0 || value == count - 1) values.push_back(value);
  }
  return values;
}

TEST(Logbook, KeepsAnEvenSampleWithBothEndsAfterEveryValue) {
  const auto book = std::make_unique<Logbook>();
  std::size_t most = 0;
  for (int count = 1; count < 4200; ++count) {
    book->add("often", {0, 0, 0, count - 1.0});
    if (count % 1000 == 0) book->add("seldom", {0, 0, 0, -1});
    const std::vector<Log> logs = book->logs();
    std::vector<double> values;
    for (const LogEntry& entry : logs[0].entries) values.push_back(entry.value);
    ASSERT_EQ(values, plainly_thinned(count)) << count;
    most = std::max(most, values.size());
  }
  EXPECT_EQ(most, Logbook::max_entries);
  EXPECT_EQ(book->logs().at(1).entries.size(), 4U);
}

TEST(Logbook, RefusesUnfitNamesAndKeepsTheOthers) {
  const auto book = std::make_unique<Logbook>();
  for (const std::string& name : {std::string(), std::string(49, 'x'), std::string("a\0b", 3)})
    EXPECT_THROW(book->add(name, {}), std::invalid_argument);
  for (std::size_t length = 17; length <= 48; ++length) book->add(std::string(length, 'x'), {});
  EXPECT_THROW(book->add("x", {}), std::invalid_argument);
  book->add(std::string(48, 'x'), {});
  const std::vector<Log> logs = book->logs();
  ASSERT_EQ(logs.size(), 32U);
  EXPECT_EQ(logs.back().name, std::string(48, 'x'));
  EXPECT_EQ(logs.back().entries.size(), 2U);
}

TEST(Logbook, AnAlgorithmThatLogsCanBeSolvedWith) {
  const auto search = [](const Instance& /*instance*/, const Parameters& /*parameters*/,
                         RunContext& run) {
    EXPECT_EQ(run.instance_name(), "");
    run.log("cost", static_cast<double>(run.evaluate(std::vector{1})));
  };
  const Solution solution = solve(Problem({1, 2}, {3, 4}),
                                  {.name = "mine", .help = "", .parameters = {}, .search = search});
  EXPECT_EQ(solution.cost, 6);
  EXPECT_EQ(solution.evaluations, 1);
}

}  // namespace
}  // namespace uflab

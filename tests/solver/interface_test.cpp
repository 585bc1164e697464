// What the public headers offer an algorithm, against plain loops.

#include <algorithm>
#include <atomic>
#include <numeric>
#include <thread>

#include "common/helpers.hpp"
#include "common/plain_swarm.hpp"
#include "support/clocks.hpp"
#include "uflab/moves.hpp"

namespace uflab {
namespace {

using Search = std::function<void(const Instance&, RunContext&)>;

RunOutcome run_search(const IndexedProblem& prepared, const Search& search,
                      const Settings& budget = {}, const RunRequest& request = {}) {
  const Algorithm algorithm{"own", "", {}, [&](const Instance& instance, auto&, RunContext& run) {
                              search(instance, run);
                            }};
  return solve(prepared, make_variant(algorithm, budget), request);
}

void check_a_random_walk(const Instance& instance, RunContext& run) {
  std::vector<int> open = random_solution(instance.sites(), run.random());
  run.evaluate(open);
  Moves moves(run, open);
  const Moves copy = moves;
  for (int step = 0; step < 40; ++step) {
    const int site = run.random().below(instance.sites());
    const int leaving = open[run.random().below(static_cast<int>(open.size()))];
    const Cost before = plain::cost(instance, open);
    if (step % 10 == 9) {
      open = random_solution(instance.sites(), run.random());
      moves.assign(open);
    } else if (open == std::vector{site}) {
      EXPECT_EQ(moves.flip_delta(site), infinite_cost);
    } else if (step % 2 == 0 && !moves.is_open(site)) {
      open = flipped(flipped(open, site), leaving);
      EXPECT_EQ(moves.swap_delta(site, leaving), plain::cost(instance, open) - before);
      moves.swap(site, leaving);
    } else {
      open = flipped(open, site);
      EXPECT_EQ(moves.flip_delta(site), plain::cost(instance, open) - before);
      moves.flip(site);
    }
    EXPECT_EQ(moves.open_sites(), open);
    EXPECT_EQ(moves.cost(), plain::cost(instance, open));
  }
  EXPECT_EQ(copy.cost(), run.best_cost());
}

TEST(Interface, MovesAgreeWithAPlainSum) {
  Random random(1, 0, 0);
  for (int attempt = 0; attempt < 60; ++attempt) {
    run_search(prepare(random_costs(random, 1 + random.below(12), 1 + random.below(40))),
               check_a_random_walk, {}, {.seed = attempt});
  }
}

TEST(Interface, MovesRefuseWhatCantBeDone) {
  Random random(2, 0, 0);
  run_search(prepare(random_costs(random, 3, 4)), [](const Instance&, RunContext& run) {
    Moves moves(run, std::vector{1});
    const std::vector<std::function<void()>> mistakes{[&] { moves.flip(1); },
                                                      [&] { moves.flip(3); },
                                                      [&] { moves.swap(1, 0); },
                                                      [&] { moves.assign({}); },
                                                      [&] {
                                                        moves.assign(std::vector{0, 0});
                                                      },
                                                      [&] { moves.cheapest_flips({}, 0); },
                                                      [&] { run.sorted_sites(4); }};
    for (const auto& mistake : mistakes) EXPECT_THROW(mistake(), std::invalid_argument);
    EXPECT_EQ(moves.cost(), run.evaluate(std::vector{1}));
  });
}

TEST(Interface, SortedSitesGoByCostAndThenByNumber) {
  Random random(3, 0, 0);
  for (int attempt = 0; attempt < 20; ++attempt) {
    run_search(prepare(random_costs(random, 30, 5)), [](const Instance& instance, RunContext& run) {
      for (int customer = 0; customer < instance.customers(); ++customer) {
        std::vector<int> sites(instance.sites());
        std::iota(sites.begin(), sites.end(), 0);
        std::ranges::stable_sort(sites, {},
                                 [&](int site) { return instance.service_cost(site, customer); });
        EXPECT_TRUE(std::ranges::equal(run.sorted_sites(customer), sites));
      }
      run.evaluate(std::vector{0});
    });
  }
}

TEST(Interface, APopulationCountsAsItsMembersInTurnOnAnyThreads) {
  Random random(4, 0, 0);
  for (std::int64_t budget = 1; budget < 30; budget += 4) {
    const IndexedProblem prepared = prepare(random_costs(random, 15, 20));
    std::vector<std::vector<int>> members(23);
    for (std::size_t k = 0; k < members.size(); ++k) {
      if (k != 2) members[k] = random_solution(15, random);
      random.shuffle(members[k]);
    }
    const Search in_turn = [&](const Instance&, RunContext& run) {
      for (const std::vector<int>& member : members) run.evaluate(member);
    };
    const Search at_once = [&](const Instance& instance, RunContext& run) {
      const std::vector<Cost> costs = run.evaluate_population(members);
      for (std::size_t k = 0; k < members.size(); ++k) {
        EXPECT_EQ(costs.at(k), plain::cost(instance, members[k]));
      }
    };
    const Settings limit{{"evaluations", budget}};
    for (int threads = 1; threads <= 3; ++threads) {
      EXPECT_EQ(path_of(run_search(prepared, at_once, limit, {.threads = threads})),
                path_of(run_search(prepared, in_turn, limit)));
    }
  }
}

TEST(Interface, PreparationIsOnceForASettingAndChargedToNoRun) {
  constexpr double preparation_seconds = 0.05;
  std::atomic<int> calls = 0;
  const Algorithm algorithm{
      .name = "own",
      .help = "",
      .parameters = {Parameter::integer("site", 0, 0, 1, "")},
      .search =
          [](const Instance&, const Parameters&, RunContext& run) {
            run.evaluate(std::vector{std::any_cast<int>(run.prepared())});
          },
      .prepare =
          [&](const Instance&, const Parameters& parameters) {
            ++calls;
            std::this_thread::sleep_for(std::chrono::duration<double>(preparation_seconds));
            return std::any(static_cast<int>(parameters.integer("site")));
          }};
  Random random(5, 0, 0);
  const IndexedProblem prepared = prepare(random_costs(random, 2, 3));
  const auto run_with = [&](std::int64_t site) {
    const Stopwatch clock;
    const RunOutcome outcome = solve(prepared, make_variant(algorithm, {{"site", site}}), {});
    EXPECT_THAT(outcome.open_sites, testing::ElementsAre(site));
    return clock.seconds() - outcome.seconds;
  };
  EXPECT_GE(run_with(0), preparation_seconds);
  std::thread other(run_with, 1);
  run_with(1);
  other.join();
  run_with(0);
  EXPECT_EQ(calls, 2);
}

}  // namespace
}  // namespace uflab

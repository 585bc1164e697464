// How busy the dispatcher would keep a large job, by simulation: build/uflab_schedule
//
// The dispatcher and each rank's backlog are the real ones. Runs and messages only take time.

#include <cmath>
#include <queue>

#include <fmt/format.h>

#include "harness/ranks/dispatcher.hpp"

namespace uflab {
namespace {

// Rank 0's costs, from bench/messages.cpp and bench/scale.py.
constexpr double seconds_per_request = 20e-6;
constexpr double seconds_per_result = 5e-6;
// A thread's round trip for a batch.
constexpr double seconds_per_batch = 50e-6;
// The longest that rank 0 and then the other rank sleep before they see a message.
constexpr double delay_up = 2e-3;
constexpr double delay_down = 1e-3;

struct Scenario {
  const char* name;
  const char* budget;
  /// A run's time, given its instance's difficulty and a uniform number.
  double (*seconds)(double difficulty, double uniform);
  int runs_per_rank;
};

class Simulation {
 public:
  Simulation(const Scenario& scenario, int ranks)
      : scenario_(scenario),
        times_(ranks),
        plan_(plan_for(scenario, ranks)),
        variants_(make_variants(plan_.algorithms, registry_)),
        dispatcher_(plan_, variants_, ranks, ranks),
        ranks_(ranks, Rank{Backlog(1, times_)}) {
    for (const Slice& slice : slice_plan(plan_, variants_, {})) dispatcher_.add({slice});
    // Estimates know nothing of these, which span two orders of magnitude.
    for (std::size_t k = 0; k < plan_.instances.size(); ++k)
      difficulties_.push_back(std::pow(100, random_.uniform() - 0.5));
  }

  void run() {
    for (int rank = 0; rank < std::ssize(ranks_); ++rank) look(rank);
    while (!dispatcher_.is_done()) {
      now_ = events_.top().time;
      const std::function<void()> happen = events_.top().happen;
      events_.pop();
      happen();
    }
    fmt::print(
        "{:<28}{:>6} ranks{:>10} runs{:>7.0f} s   efficiency {:.1f} %   rank 0 busy {:.0f} %\n",
        scenario_.name, ranks_.size(), plan_.runs(), now_,
        100 * computing_ / (now_ * static_cast<double>(ranks_.size())), 100 * leading_ / now_);
  }

 private:
  struct Event {
    double time;
    std::int64_t order;
    std::function<void()> happen;
    bool operator<(const Event& other) const {
      return std::tie(time, order) > std::tie(other.time, other.order);
    }
  };

  struct Rank {
    Backlog backlog;
    WorkReport report = {};
    WorkRequest asked = {};
    std::int64_t chunks = 0;
    int busy = 0;
    bool has_alarm = false;
  };

  Plan plan_for(const Scenario& scenario, int ranks) const {
    constexpr int instances = 50;
    std::string names;
    for (int seed = 0; seed < instances; ++seed) names += fmt::format("'gen-m-50x50-{}',", seed);
    return make_plan(
        parse_config(
            fmt::format("replications = {}\ninstances = [{}]\n[[algorithm]]\nname = 'pso'\n{}",
                        scenario.runs_per_rank * ranks / instances, names, scenario.budget),
            "", registry_),
        "");
  }

  void at(double time, std::function<void()> happen) {
    events_.push({time, ++order_, std::move(happen)});
  }

  // What a rank's worker thread and its main thread do when something has changed.
  void look(int number, bool is_due = false) {
    Rank& rank = ranks_[number];
    if (rank.busy == 0 && !rank.backlog.is_empty()) start_batch(number);
    if (is_due) rank.backlog.return_overdue(now_, rank.report);
    WorkRequest request = rank.backlog.request(rank.busy);
    request.chunks = rank.chunks;
    if (request.exceeds(rank.asked) || (is_due && !rank.report.empty())) {
      rank.asked = request;
      at(now_ + delay_up, [=, this, report = std::exchange(rank.report, {})]() mutable {
        lead(number, report, request);
      });
    }
    if ((!rank.backlog.is_empty() || !rank.report.empty()) &&
        !std::exchange(rank.has_alarm, true)) {
      at(now_ + 2 * times_.chunk_seconds, [=, this] {
        ranks_[number].has_alarm = false;
        look(number, true);
      });
    }
  }

  void start_batch(int number) {
    Batch batch = ranks_[number].backlog.take();
    ranks_[number].busy = 1;
    std::vector<RunRow> runs;
    double seconds = 0;
    for (auto& slice = std::get<Slice>(batch.work.content);
         slice.count > 0 && seconds < batch_seconds; slice.split_off(1)) {
      runs.push_back(
          {.instance = slice.instance,
           .replication = slice.first_replication,
           .seconds = scenario_.seconds(difficulties_[slice.instance], random_.uniform())});
      seconds += runs.back().seconds;
    }
    computing_ += seconds;
    at(now_ + seconds + seconds_per_batch, [=, this] {
      Rank& rank = ranks_[number];
      rank.busy = 0;
      rank.report.records.runs.insert(rank.report.records.runs.end(), runs.begin(), runs.end());
      if (batch.work.count() > 0) rank.backlog.put_back(batch, now_);
      look(number);
    });
  }

  // Rank 0 takes one message at a time.
  void lead(int number, WorkReport& report, WorkRequest request) {
    const double cost =
        seconds_per_request + seconds_per_result * static_cast<double>(report.records.runs.size());
    leading_ += cost;
    leader_free_at_ = std::max(leader_free_at_, now_) + cost;
    at(leader_free_at_, [=, this]() mutable {
      dispatcher_.learn(number, report);
      dispatcher_.ask(number, request);
      while (const std::optional<Dispatcher::Chunk> chunk = dispatcher_.next_chunk()) {
        at(now_ + delay_down, [=, this] {
          Rank& rank = ranks_[chunk->rank];
          ++rank.chunks;
          rank.asked = {};
          for (const Work& work : chunk->work) rank.backlog.add({work}, now_);
          look(chunk->rank);
        });
      }
    });
  }

  const Scenario& scenario_;
  const Registry registry_;
  const SchedulingTimes times_;
  const Plan plan_;
  const std::vector<PlannedVariant> variants_;
  Dispatcher dispatcher_;
  std::vector<Rank> ranks_;
  Random random_{1, 0, 0};
  std::vector<double> difficulties_;
  std::priority_queue<Event> events_;
  std::int64_t order_ = 0;
  double now_ = 0;
  double leader_free_at_ = 0;
  double leading_ = 0;
  double computing_ = 0;
};

// Pareto's distribution with the index 1.2, whose variance is infinite, up to a time limit.
double heavy_tailed(double least, double limit, double uniform) {
  return std::min(limit, least * std::pow(uniform, -1 / 1.2));
}

}  // namespace
}  // namespace uflab

int main() try {
  using uflab::heavy_tailed;
  const std::vector<uflab::Scenario> scenarios{
      {"3 ms and up, at most 2 s", "",
       [](double difficulty, double uniform) {
         return heavy_tailed(0.03 * difficulty, 2, uniform);
       },
       300},
      {"0.1 s and up, at most 60 s", "",
       [](double difficulty, double uniform) { return heavy_tailed(difficulty, 60, uniform); },
       200},
      {"a quick hit, or all of 5 s", "seconds = 5",
       [](double difficulty, double uniform) { return uniform < difficulty / 10 ? 5 : 0.002; },
       200}};
  for (const int ranks : {1000, 10'000}) {
    for (const uflab::Scenario& scenario : scenarios) uflab::Simulation(scenario, ranks).run();
  }
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}

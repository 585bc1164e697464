#include "harness/workers/server.hpp"

#include <omp.h>
#include <pthread.h>

#include <algorithm>
#include <cmath>
#include <csignal>
#include <cstdio>
#include <latch>
#include <set>
#include <thread>

#include "harness/plan/instance_cache.hpp"
#include "harness/plan/run.hpp"
#include "harness/proof/prover.hpp"
#include "support/cpu_time.hpp"
#include "support/files.hpp"
#include "support/process/wire.hpp"

namespace uflab {
namespace {

// What an algorithm's own start-up may add to the limit on a run.
constexpr double start_up_seconds = 60;

std::atomic<int> suspensions = 0;

// OMP_PROC_BIND holds the first thread on one place, and new threads would inherit that.
void take_place(int lane) {
  const int places = omp_get_num_places();
  if (places == 0) return;
  std::vector<int> cores(omp_get_place_num_procs(lane % places));
  omp_get_place_proc_ids(lane % places, cores.data());
  cpu_set_t mask{};
  for (const int core : cores) CPU_SET(core, &mask);
  sched_setaffinity(0, sizeof(mask), &mask);
}

std::string cause_of_exception() {
  try {
    throw;
  } catch (const std::bad_alloc&) {
    return "it ran out of memory";
  } catch (const std::exception& error) {
    return error.what();
  } catch (...) {
    return "it threw something that isn't a std::exception";
  }
}

class Server {
 public:
  Server(Briefing briefing, const Registry& registry, std::size_t lanes)
      : briefing_(std::move(briefing)),
        plan_(briefing_.plan),
        variants_(plan_variants(plan_, registry)),
        cache_(plan_.instances,
               [this](int instance, double seconds) {
                 const std::lock_guard lock(mutex_);
                 preparations_.push_back({instance, seconds});
               }),
        lane_clocks_(lanes),
        started_(static_cast<std::ptrdiff_t>(lanes)) {}

  void serve(std::size_t number, const Channel& socket, LaneState& state) {
    pthread_getcpuclockid(pthread_self(), &lane_clocks_[number]);
    started_.arrive_and_wait();
    std::optional<Prover> prover;
    while (const std::optional<std::string> request = socket.receive()) {
      Harvest harvest = execute(unpack<Batch>(*request), state, prover);
      std::fflush(nullptr);  // What the algorithm has printed, in case a kill follows.
      enter(state, LaneState::idle, HUGE_VAL);
      socket.send(pack(std::move(harvest)));
    }
  }

 private:
  static void enter(LaneState& state, std::int32_t replication, double limit_seconds) {
    ++state.stage;
    state.replication = replication;
    state.limit_seconds = limit_seconds;
  }

  Harvest execute(Batch batch, LaneState& state, std::optional<Prover>& prover) {
    Harvest harvest;
    Slice& slice = batch.slice;
    enter(state, LaneState::reading, HUGE_VAL);
    std::shared_ptr<const IndexedProblem> problem;
    try {
      problem = cache_.get(slice.instance);
    } catch (const std::exception&) {
      harvest.obstacles.push_back({slice.instance, host_name(), cause_of_exception()});
    }

    const bool may_start_threads =
        batch.team == 1 && is_users_own(plan_.algorithms[slice.algorithm]);
    const double stray_before = may_start_threads ? stray_cpu_seconds() : 0;
    const Stopwatch clock;
    for (bool first = true;
         problem && slice.count > 0 && (first || clock.seconds() < batch_seconds); first = false) {
      const Slice run = slice.split_off(1);
      try {
        if (run.task.empty()) {
          execute_one(*problem, run, batch.team, state, harvest);
        } else {
          enter(state, run.first_replication, HUGE_VAL);
          if (!prover) prover.emplace(problem, variants_[0], variants_[1]);
          std::string answer = pack(prover->execute(unpack<ProofTask>(run.task)));
          harvest.answers.push_back({run.first_replication, clock.seconds(), std::move(answer)});
        }
      } catch (...) {
        harvest.failures.push_back({run.instance, run.algorithm, plan_.seed, run.first_replication,
                                    0, host_name(), cause_of_exception()});
      }
    }
    // Less is within the error of reading the clocks one after another.
    if (const double stray = may_start_threads ? stray_cpu_seconds() - stray_before : 0;
        stray > 1e-3) {
      for (RunRow& run : harvest.records.runs)
        run.uncounted_cpu_seconds = stray / static_cast<double>(harvest.records.runs.size());
    }
    if (slice.count > 0) harvest.returned.push_back(slice);
    const std::lock_guard lock(mutex_);
    harvest.preparations = std::exchange(preparations_, {});
    return harvest;
  }

  void execute_one(const IndexedProblem& problem, const Slice& run, int team, LaneState& state,
                   Harvest& harvest) {
    const PlannedVariant& variant = variants_[run.algorithm];
    const double limit = limit_seconds(variant.budget, plan_.instances[run.instance]);
    const double target =
        variant.budget.stop_at_reference ? plan_.targets[run.instance] : not_a_number;
    enter(state, run.first_replication,
          plan_.max_run_seconds.value_or(HUGE_VAL) + start_up_seconds);
    double start = 0;
    RunRequest request{plan_.seed, run.first_replication, team, target};
    request.on_start = [&] {
      enter(state, run.first_replication, limit);
      start = briefing_.job_clock.seconds();
    };
    const int suspensions_before = suspensions;
    RunOutcome outcome = execute_run(problem, variant, request);
    // Its clock ran on while the job stood still. Only once, or time slices would keep it for ever.
    if (variant.budget.seconds && suspensions != suspensions_before) {
      const std::lock_guard lock(mutex_);
      if (redone_.emplace(run.instance, run.algorithm, run.first_replication).second)
        return harvest.returned.push_back(run);
    }
    add_run(harvest.records,
            {.instance = run.instance,
             .algorithm = run.algorithm,
             .replication = run.first_replication,
             .seed = plan_.seed,
             .rank = briefing_.rank,
             .threads = team,
             .start_seconds = start,
             .target = target},
            outcome);
  }

  // A run's first solution always counts, and on a large instance that alone takes a while.
  double limit_seconds(const Budget& budget, const InstanceRow& instance) const {
    return plan_.max_run_seconds.value_or(2 * budget.seconds.value_or(HUGE_VAL) + 5 +
                                          1e-6 * instance.sites * instance.customers);
  }

  // Written in C++ by the user, and so running in this process.
  static bool is_users_own(const AlgorithmRow& row) {
    static const Registry built_in;
    return row.source == "{}" &&
           std::ranges::count(built_in.algorithms(), row.name, &Algorithm::name) == 0;
  }

  // Of the threads that aren't lanes.
  double stray_cpu_seconds() const {
    double of_lanes = 0;
    for (const clockid_t clock : lane_clocks_) of_lanes += read_clock(clock);
    return read_clock(CLOCK_PROCESS_CPUTIME_ID) - of_lanes;
  }

  const Briefing briefing_;
  const Plan& plan_;
  const std::vector<PlannedVariant> variants_;
  InstanceCache cache_;
  std::vector<clockid_t> lane_clocks_;
  std::latch started_;
  std::mutex mutex_;
  std::vector<Preparation> preparations_;
  std::set<std::tuple<int, int, int>> redone_;
};

}  // namespace

void serve_lanes(const Channel& rank, const Registry& registry, std::span<LaneState> states) {
  auto briefing = unpack<Briefing>(rank.receive().value());
  const auto lanes = unpack<std::vector<int>>(rank.receive().value());
  std::vector<Channel> sockets;
  while (sockets.size() < lanes.size()) sockets.push_back(rank.receive_socket().value());

  std::signal(SIGCONT, [](int /*signal*/) { ++suspensions; });
  Server server(std::move(briefing), registry, lanes.size());
  std::vector<std::thread> threads;
  for (std::size_t number = 0; number < lanes.size(); ++number) {
    threads.emplace_back([&, number] {
      take_place(lanes[number]);
      server.serve(number, sockets[number], states[lanes[number]]);
    });
  }
  for (std::thread& thread : threads) thread.join();
}

}  // namespace uflab

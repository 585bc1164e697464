#include "harness/workers/worker_process.hpp"

#include <omp.h>
#include <pthread.h>

#include <algorithm>
#include <cmath>
#include <csignal>
#include <cstdio>
#include <latch>
#include <map>
#include <thread>

#include "harness/plan/instance_cache.hpp"
#include "harness/plan/run.hpp"
#include "harness/proof/prover.hpp"
#include "harness/user_code/external_run.hpp"
#include "support/clocks.hpp"
#include "support/files.hpp"
#include "support/process/stop.hpp"
#include "support/process/wire.hpp"

namespace uflab {
namespace {

// An algorithm's own start-up may add this much to the limit on a run.
constexpr double start_up_seconds = 60;

// Under a scheduler that gives out time slices, a long timed run would be done again for ever.
constexpr int most_suspended_tries = 4;

constexpr int most_cut_short_tries = 2;

std::atomic<int> suspensions = 0;

// OMP_PROC_BIND holds the first thread on one place, and new threads would inherit that.
void take_place(int thread) {
  const int places = omp_get_num_places();
  if (places == 0) return;
  std::vector<int> cores(omp_get_place_num_procs(thread % places));
  omp_get_place_proc_ids(thread % places, cores.data());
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

class WorkerProcess {
 public:
  WorkerProcess(WorkerSetup setup, const Registry& registry, std::size_t threads)
      : setup_(std::move(setup)),
        plan_(setup_.plan),
        variants_(make_variants(plan_.algorithms, registry)),
        cache_(plan_.instances,
               [this](int instance, double seconds) {
                 const std::lock_guard lock(mutex_);
                 preparations_.push_back({instance, seconds});
               }),
        thread_clocks_(threads),
        started_(static_cast<std::ptrdiff_t>(threads)) {}

  void serve(std::size_t number, Channel& channel, ThreadState& state) {
    pthread_getcpuclockid(pthread_self(), &thread_clocks_[number]);
    started_.arrive_and_wait();
    std::optional<Prover> prover;
    while (const std::optional<std::string> request = channel.receive()) {
      const auto batch = unpack<Batch>(*request);
      WorkReport report = execute(batch, state, prover);
      if (stop_flag) {
        report = {};
        report.returned = {batch.work};
      }
      std::fflush(nullptr);  // A kill may follow, which would lose what the algorithm printed.
      state.start_step(ThreadState::no_item, HUGE_VAL);
      channel.send(pack(std::move(report)));
    }
  }

 private:
  WorkReport execute(Batch batch, ThreadState& state, std::optional<Prover>& prover) {
    WorkReport report;
    Work& work = batch.work;
    std::shared_ptr<const IndexedProblem> problem;
    try {
      const PlannedVariant* variant =
          work.runs() != nullptr ? &variants_[work.runs()->algorithm] : nullptr;
      problem = cache_.get(work.instance(), variant == nullptr || variant->external ||
                                                needs_matrix(variant->algorithm->name));
    } catch (const std::exception&) {
      report.read_failures.push_back({work.instance(), host_name(), cause_of_exception()});
    }

    const bool may_start_threads = batch.team == 1 && work.runs() != nullptr &&
                                   is_users_cpp(variants_[work.runs()->algorithm]);
    const double stray_before = may_start_threads ? stray_cpu_seconds() : 0;
    const Stopwatch clock;
    int item = 0;
    for (; problem && work.count() > 0 && (item == 0 || clock.seconds() < batch_seconds); ++item) {
      Work next = work.split_off(1);
      state.start_step(item, HUGE_VAL);
      try {
        if (auto* task = std::get_if<ProofTask>(&next.content)) {
          if (!prover) prover.emplace(problem, task->tree);
          report.answers.push_back(prover->execute(std::move(*task)));
        } else {
          execute_one(*problem, *next.runs(), batch.team, state, report);
        }
      } catch (...) {
        report.add_failure(next, plan_.seed, host_name(), cause_of_exception());
      }
    }
    // Under a millisecond is within the error of reading the clocks one after another.
    if (const double stray = may_start_threads ? stray_cpu_seconds() - stray_before : 0;
        stray > 1e-3) {
      for (RunRow& run : report.records.runs)
        run.uncounted_cpu_seconds = stray / static_cast<double>(report.records.runs.size());
    }
    // With an estimate that is far too low, the rank would take all the rest as one batch again,
    // and never see it wait behind a long run.
    if (auto* rest = std::get_if<Slice>(&work.content); rest != nullptr && item > 0)
      rest->seconds_per_run = std::max(rest->seconds_per_run, clock.seconds() / item);
    if (work.count() > 0) report.returned.push_back(std::move(work));
    const std::lock_guard lock(mutex_);
    report.preparations = std::exchange(preparations_, {});
    return report;
  }

  void execute_one(const IndexedProblem& problem, const Slice& run, int team, ThreadState& state,
                   WorkReport& report) {
    const PlannedVariant& variant = variants_[run.algorithm];
    const double limit = limit_seconds(variant.budget, plan_.instances[run.instance]);
    const double target =
        variant.budget.stop_at_reference ? plan_.targets[run.instance] : not_a_number;
    state.start_step(state.item, plan_.max_run_seconds.value_or(HUGE_VAL) + start_up_seconds);
    double start = 0;
    RunRequest request{plan_.seed, run.first_replication, team, target};
    request.instance_name = plan_.instances[run.instance].name;
    request.on_start = [&] {
      state.start_step(state.item, limit);
      start = setup_.job_clock.seconds();
    };
    const int suspensions_before = suspensions;
    // A timed run is unfair if the job was suspended during it, however it has ended.
    const auto was_suspended = [&] {
      return variant.budget.seconds && suspensions != suspensions_before;
    };
    RunOutcome outcome;
    try {
      outcome = execute_run(problem, variant, request);
    } catch (const CutShort& error) {
      return try_again(run, most_cut_short_tries, error.what(), report);
    } catch (const std::exception&) {
      if (!was_suspended()) throw;
    }
    if (was_suspended()) {
      return try_again(
          run, most_suspended_tries,
          "the job was suspended during every try, so it never had its `seconds` in one piece",
          report);
    }
    add_run(report.records,
            {.instance = run.instance,
             .algorithm = run.algorithm,
             .replication = run.first_replication,
             .seed = plan_.seed,
             .rank = setup_.rank,
             .threads = team,
             .start_seconds = start,
             .target = target},
            outcome);
  }

  // Hands the run back, or throws the cause if it has had its tries.
  void try_again(const Slice& run, int most_tries, const std::string& cause, WorkReport& report) {
    const std::lock_guard lock(mutex_);
    if (++tries_[{run.instance, run.algorithm, run.first_replication}] >= most_tries)
      throw std::runtime_error(cause);
    report.returned.push_back({run});
  }

  // A run's first solution always counts, and on a large instance that alone takes a while.
  double limit_seconds(const Budget& budget, const InstanceRow& instance) const {
    return plan_.max_run_seconds.value_or(2 * budget.seconds.value_or(HUGE_VAL) + 5 +
                                          1e-6 * instance.sites * instance.customers);
  }

  static bool is_users_cpp(const PlannedVariant& variant) {
    return !variant.external && !variant.is_built_in;
  }

  // The CPU time of any threads that an algorithm has started itself.
  double stray_cpu_seconds() const {
    double of_workers = 0;
    for (const clockid_t clock : thread_clocks_) of_workers += read_clock(clock);
    return read_clock(CLOCK_PROCESS_CPUTIME_ID) - of_workers;
  }

  const WorkerSetup setup_;
  const Plan& plan_;
  const std::vector<PlannedVariant> variants_;
  InstanceCache cache_;
  std::vector<clockid_t> thread_clocks_;
  std::latch started_;
  std::mutex mutex_;
  std::vector<Preparation> preparations_;
  std::map<std::tuple<int, int, int>, int> tries_;
};

}  // namespace

void run_worker_process(Channel& rank, const Registry& registry, ThreadState* states) {
  auto setup = unpack<WorkerSetup>(rank.receive().value());
  std::vector<std::pair<int, Channel>> channels;
  while (const std::optional<std::string> number = rank.receive())
    channels.emplace_back(unpack<int>(*number), rank.take_enclosed());

  std::signal(SIGCONT, [](int /*signal*/) { ++suspensions; });
  WorkerProcess process(std::move(setup), registry, channels.size());
  std::vector<std::thread> threads;
  threads.reserve(channels.size());
  for (std::size_t k = 0; k < channels.size(); ++k) {
    threads.emplace_back([&, k] {
      auto& [thread, channel] = channels[k];
      take_place(thread);
      process.serve(k, channel, states[thread]);
    });
  }
  for (std::thread& thread : threads) thread.join();
}

}  // namespace uflab

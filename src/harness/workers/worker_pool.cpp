#include "harness/workers/worker_pool.hpp"

#include <sys/wait.h>

#include <algorithm>
#include <cmath>
#include <csignal>
#include <map>
#include <numeric>

#include <fmt/format.h>

#include "solver/run/run.hpp"
#include "support/files.hpp"
#include "support/log.hpp"
#include "support/process/connections.hpp"
#include "support/process/process.hpp"
#include "support/process/wire.hpp"

namespace uflab {
namespace {

std::string describe_end(int status) {
  if (WIFEXITED(status))
    return fmt::format("it ended the process, with exit status {}", WEXITSTATUS(status));
  const int signal = WTERMSIG(status);
  return fmt::format("it died of {}{}", signal_text(signal),
                     signal == SIGKILL ? ", perhaps for want of memory" : "");
}

// Waits until the channel has news, or else returns the limit that the thread has gone over. It
// adds up short waits and doesn't trust the clock, which runs on while a job is suspended.
std::optional<double> wait_for_thread(const Channel& channel, const ThreadState& state,
                                      const std::atomic<bool>& stopped) {
  constexpr int poll_milliseconds = 100;
  std::int64_t step = -1;
  int polls = 0;
  while (!channel.is_ready(poll_milliseconds)) {
    if (stopped) return 0;
    const double limit = state.limit_seconds;
    const std::int64_t now = state.step;
    polls = std::exchange(step, now) == now ? polls + 1 : 0;
    if (polls * 1e-3 * poll_milliseconds >= limit && polls > 0) return limit;
  }
  return std::nullopt;
}

}  // namespace

WorkerSpawner::WorkerSpawner(const Registry& registry)
    : states(-1, max_threads * sizeof(ThreadState)), fork_server([&](Channel& rank) {
        run_worker_process(rank, registry, states.as<ThreadState>());
      }) {}

class WorkerPool::Process {
 public:
  Process(ForkServer& fork_server, const std::string& setup, const std::vector<int>& threads)
      : fork_server_(fork_server) {
    const ForkServer::Started child = fork_server.start();
    id_ = child.id;
    child.channel.send(setup);
    for (const int thread : threads) {
      Connection socket = socket_connection();
      child.channel.send(pack(thread), socket.theirs.number());
      channels_.emplace(thread, std::move(socket.ours));
    }
  }

  // The process gets a moment to end by itself.
  ~Process() {
    for (const auto& [thread, channel] : channels_) channel.finish_sending();
    channels_.begin()->second.is_ready(2000);
    kill();
  }
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;

  Channel& channel(int thread) { return channels_.at(thread); }
  bool is_shared() const { return channels_.size() > 1; }

  /// Returns the wait status.
  int end() {
    const std::lock_guard lock(mutex_);
    if (!status_) status_ = fork_server_.end(id_);
    return *status_;
  }

  void kill() {
    try {
      end();
    } catch (const std::exception&) {
      // It has died with the fork server.
    }
  }

 private:
  ForkServer& fork_server_;
  pid_t id_ = 0;
  std::map<int, Channel> channels_;
  std::mutex mutex_;
  std::optional<int> status_;
};

WorkerPool::WorkerPool(WorkerSpawner& spawner, WorkerSetup setup, int count)
    : spawner_(spawner),
      seed_(setup.plan.seed),
      setup_(pack(std::move(setup))),
      processes_(count),
      unexplained_deaths_(count) {}

std::shared_ptr<WorkerPool::Process> WorkerPool::process_of(int thread) {
  const std::lock_guard lock(mutex_);
  if (stopped_) return nullptr;
  if (!processes_[thread]) {
    std::vector<int> threads(one_thread_each_ ? 1 : processes_.size());
    std::iota(threads.begin(), threads.end(), one_thread_each_ ? thread : 0);
    const auto process = std::make_shared<Process>(spawner_.fork_server, setup_, threads);
    for (const int member : threads) processes_[member] = process;
  }
  return processes_[thread];
}

void WorkerPool::retire(const std::shared_ptr<Process>& process) {
  const std::lock_guard lock(mutex_);
  std::ranges::replace(processes_, process, nullptr);
  if (!std::exchange(one_thread_each_, true) && process->is_shared() && !stopped_) {
    log_warning(
        fmt::format("a run took down the process that computes on {}; each thread there now gets a "
                    "process of its own",
                    host_name()));
  }
}

void WorkerPool::stop() {
  const std::lock_guard lock(mutex_);
  stopped_ = true;
  for (const std::shared_ptr<Process>& process : processes_) {
    if (process) process->kill();
  }
}

WorkReport WorkerPool::execute(int thread, const Batch& batch) {
  const std::shared_ptr<Process> process = process_of(thread);
  if (!process) return {};
  Channel& channel = process->channel(thread);
  ThreadState& state = spawner_.states.as<ThreadState>()[thread];
  state.start_step(ThreadState::no_item, HUGE_VAL);
  channel.send(pack(batch));
  const std::optional<double> limit = wait_for_thread(channel, state, stopped_);
  const std::int32_t overdue_item = state.item;
  if (const std::optional<std::string> answer = limit ? std::nullopt : channel.receive()) {
    unexplained_deaths_[thread] = 0;
    return unpack<WorkReport>(*answer);
  }

  if (stopped_) return {};
  const int status = process->end();
  retire(process);
  WorkReport report;
  Work work = batch.work;
  const std::int32_t culprit = state.item;
  const bool is_certain = limit ? overdue_item == culprit : !process->is_shared();
  if (is_certain && culprit >= 0 && culprit < work.count()) {
    const std::string cause =
        limit ? fmt::format("it was still running after {:.3g} s, and was ended", *limit)
              : describe_end(status);
    // The results of the runs before it were lost with the process.
    if (culprit > 0) report.returned.push_back(work.split_off(culprit));
    report.add_failure(work.split_off(1), seed_, host_name(), cause);
    unexplained_deaths_[thread] = 0;
  } else if (++unexplained_deaths_[thread] >= 3) {
    report.read_failures.push_back(
        {work.instance(), host_name(), "while it was being read, " + describe_end(status)});
  }
  if (work.count() > 0) report.returned.push_back(std::move(work));
  return report;
}

}  // namespace uflab

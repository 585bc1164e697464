#include "harness/workers/lanes.hpp"

#include <sys/mman.h>
#include <sys/wait.h>

#include <algorithm>
#include <cmath>
#include <csignal>
#include <cstring>
#include <map>
#include <numeric>

#include <fmt/format.h>

#include "support/files.hpp"
#include "support/log.hpp"
#include "support/process/wire.hpp"

namespace uflab {
namespace {

// It lives as long as the rank, and only the pages that lanes use take memory.
std::span<LaneState> share_states(int count) {
  void* memory = mmap(nullptr, count * sizeof(LaneState), PROT_READ | PROT_WRITE,
                      MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) throw std::bad_alloc();
  return {static_cast<LaneState*>(memory), static_cast<std::size_t>(count)};
}

std::string describe_end(int status) {
  if (WIFEXITED(status))
    return fmt::format("it ended the process, with exit status {}", WEXITSTATUS(status));
  const int signal = WTERMSIG(status);
  return fmt::format("it died of signal {} ({}){}", signal, strsignal(signal),
                     signal == SIGKILL ? ", perhaps for want of memory" : "");
}

// Waits until the socket has news, or else returns the limit that the lane has gone over. It adds
// up short waits and doesn't trust the clock, which runs on while a job is suspended.
std::optional<double> wait_for_lane(const Channel& socket, const LaneState& state) {
  constexpr int poll_milliseconds = 100;
  std::int64_t stage = -1;
  int polls = 0;
  while (!socket.is_ready(poll_milliseconds)) {
    const double limit = state.limit_seconds;
    const std::int64_t now = state.stage;
    polls = std::exchange(stage, now) == now ? polls + 1 : 0;
    if (polls * 1e-3 * poll_milliseconds >= limit && polls > 0) return limit;
  }
  return std::nullopt;
}

}  // namespace

Workshop::Workshop(const Registry& registry, int most_lanes)
    : states_(share_states(most_lanes)),
      nursery_([&](const Channel& rank) { serve_lanes(rank, registry, states_); }) {}

class Lanes::Process {
 public:
  Process(ForkServer& nursery, const std::string& briefing, const std::vector<int>& lanes)
      : nursery_(nursery) {
    const Channel control = [&] {
      auto [own_end, other_end] = Channel::make_pair();
      id_ = nursery.start(other_end);
      return std::move(own_end);
    }();
    control.send(briefing);
    control.send(pack(lanes));
    for (const int lane : lanes) {
      auto [own_end, other_end] = Channel::make_pair();
      control.send_socket(other_end);
      sockets_.emplace(lane, std::move(own_end));
    }
  }

  // It gets a moment to end by itself.
  ~Process() {
    for (const auto& [lane, socket] : sockets_) socket.finish_sending();
    sockets_.begin()->second.is_ready(2000);
    try {
      end();
    } catch (const std::exception&) {
      // It has died with the nursery.
    }
  }
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;

  const Channel& socket(int lane) const { return sockets_.at(lane); }
  bool is_shared() const { return sockets_.size() > 1; }

  /// Returns the wait status.
  int end() {
    const std::lock_guard lock(mutex_);
    if (!status_) status_ = nursery_.end(id_);
    return *status_;
  }

 private:
  ForkServer& nursery_;
  pid_t id_ = 0;
  std::map<int, Channel> sockets_;
  std::mutex mutex_;
  std::optional<int> status_;
};

Lanes::Lanes(Workshop& workshop, Briefing briefing, int count)
    : workshop_(workshop),
      seed_(briefing.plan.seed),
      briefing_(pack(std::move(briefing))),
      processes_(count),
      unexplained_deaths_(count) {}

std::shared_ptr<Lanes::Process> Lanes::process_of(int lane) {
  const std::lock_guard lock(mutex_);
  if (stopped_) return nullptr;
  if (!processes_[lane]) {
    std::vector<int> lanes(apart_ ? 1 : processes_.size());
    std::iota(lanes.begin(), lanes.end(), apart_ ? lane : 0);
    const auto process = std::make_shared<Process>(workshop_.nursery(), briefing_, lanes);
    for (const int member : lanes) processes_[member] = process;
  }
  return processes_[lane];
}

void Lanes::retire(const std::shared_ptr<Process>& process) {
  const std::lock_guard lock(mutex_);
  std::ranges::replace(processes_, process, nullptr);
  if (!std::exchange(apart_, true) && process->is_shared() && !stopped_) {
    log_warning(
        fmt::format("a run took down the process that computes on {}; each thread there now gets a "
                    "process of its own",
                    host_name()));
  }
}

void Lanes::stop() {
  const std::lock_guard lock(mutex_);
  stopped_ = true;
  for (const std::shared_ptr<Process>& process : processes_) {
    if (process) process->end();
  }
}

Harvest Lanes::execute(int lane, const Batch& batch) {
  const std::shared_ptr<Process> process = process_of(lane);
  if (!process) return {};
  const Channel& socket = process->socket(lane);
  LaneState& state = workshop_.states()[lane];
  state.replication = LaneState::idle;
  state.limit_seconds = HUGE_VAL;
  socket.send(pack(batch));
  const std::optional<double> limit = wait_for_lane(socket, state);
  const std::int32_t overdue = state.replication;
  if (const std::optional<std::string> answer = limit ? std::nullopt : socket.receive()) {
    unexplained_deaths_[lane] = 0;
    return unpack<Harvest>(*answer);
  }

  const int status = process->end();
  retire(process);
  Harvest harvest;
  if (stopped_) return harvest;
  Slice slice = batch.slice;
  const std::int32_t culprit = state.replication - slice.first_replication;
  const bool is_certain = limit ? overdue == state.replication : !process->is_shared();
  if (is_certain && state.replication >= 0 && culprit >= 0 && culprit < slice.count) {
    const std::string cause =
        limit ? fmt::format("it was still running after {:.3g} s, and was ended", *limit)
              : describe_end(status);
    // The results of the runs before it went down with it.
    if (culprit > 0) harvest.returned.push_back(slice.split_off(culprit));
    harvest.failures.push_back({slice.instance, slice.algorithm, seed_,
                                slice.split_off(1).first_replication, 0, host_name(), cause});
    unexplained_deaths_[lane] = 0;
  } else if (++unexplained_deaths_[lane] >= 3) {
    harvest.obstacles.push_back(
        {slice.instance, host_name(), "while it was being read, " + describe_end(status)});
  }
  if (slice.count > 0) harvest.returned.push_back(slice);
  return harvest;
}

}  // namespace uflab

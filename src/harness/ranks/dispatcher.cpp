#include "harness/ranks/dispatcher.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace uflab {

Dispatcher::Dispatcher(const Plan& plan, const std::vector<PlannedVariant>& variants, int ranks,
                       int total_threads)
    : seed_(plan.seed),
      times_(ranks),
      total_threads_(total_threads),
      run_times_(plan, variants),
      ranks_(ranks) {}

void Dispatcher::add(Work work) {
  if (work.runs() != nullptr) run_times_.expect(*work.runs());
  items_left_ += work.count();
  waiting_.push_back(std::move(work));
}

void Dispatcher::learn(int rank, WorkReport& report) {
  ranks_[rank].held.settle(report);
  for (const RunRow& run : report.records.runs)
    run_times_.learn(run.instance, run.algorithm, run.seconds * run.threads);
  if (!report.returned.empty()) {
    if (const Slice* runs = report.returned[0].runs())
      run_times_.learn_delay(*runs, report.waited_seconds);
    put_back(report.returned);
  }
  for (const ReadFailure& read_failure : report.read_failures) {
    unable_[read_failure.instance].insert(rank);
    note_if_unreadable(read_failures_[read_failure.instance] = read_failure);
  }
  if (!unreadable_.empty() && !report.returned.empty()) fail_unreadable(report);
  count_settled(report);
}

void Dispatcher::count_settled(const WorkReport& report) {
  for (const FailureRow& failure : report.failures)
    run_times_.drop(failure.instance, failure.algorithm);
  items_left_ -= std::ssize(report.records.runs) + std::ssize(report.failures) +
                 std::ssize(report.answers) + std::ssize(report.failed_tasks);
}

WorkReport Dispatcher::lose(int rank) {
  put_back(ranks_[rank].held.take_all());
  ranks_[rank] = {};
  ranks_[rank].is_lost = true;
  for (const auto& [instance, read_failure] : read_failures_) note_if_unreadable(read_failure);
  WorkReport report;
  fail_unreadable(report);
  count_settled(report);
  return report;
}

void Dispatcher::put_back(const std::vector<Work>& work) {
  waiting_.insert(waiting_.begin(), work.begin(), work.end());
  for (const int barred : std::exchange(barred_, {})) idle_.push_back(barred);
}

void Dispatcher::note_if_unreadable(const ReadFailure& read_failure) {
  const std::set<int>& unable = unable_[read_failure.instance];
  for (int rank = 0; rank < std::ssize(ranks_); ++rank) {
    if (!ranks_[rank].is_lost && !unable.contains(rank)) return;
  }
  unreadable_.emplace(read_failure.instance, read_failure);
}

void Dispatcher::fail_unreadable(WorkReport& report) {
  for (const Work& work : waiting_) {
    if (const auto found = unreadable_.find(work.instance()); found != unreadable_.end()) {
      report.add_failure(work, seed_, found->second.host,
                         "no rank can read the instance: " + found->second.cause);
    }
  }
  std::erase_if(waiting_, [&](const Work& work) { return unreadable_.contains(work.instance()); });
}

void Dispatcher::ask(int rank, WorkRequest request) {
  Rank& asking = ranks_[rank];
  if (request.chunks != asking.chunks) return;
  const WorkRequest before = std::exchange(asking.request, request);
  if (request.idle_threads > 0 && before.idle_threads == 0) idle_.push_back(rank);
  if (request.idle_threads == 0 && request.threads > before.threads) low_.push_back(rank);
}

std::optional<Dispatcher::Chunk> Dispatcher::next_chunk() {
  while (!waiting_.empty()) {
    const Slice* runs = waiting_.front().runs();
    const bool next_is_short = runs != nullptr &&
                               run_times_.seconds_per_run(*runs) < times_.short_run_seconds() &&
                               run_times_.evidence(*runs) > 0;
    std::deque<int>& queue = idle_.empty() && next_is_short ? low_ : idle_;
    if (queue.empty()) break;
    const int rank = queue.front();
    queue.pop_front();
    Rank& asking = ranks_[rank];
    if (asking.request.threads == 0) continue;
    std::vector<Work> work = take(rank);
    if (!work.empty()) {
      asking.request = {};
      ++asking.chunks;
      for (const Work& given : work) asking.held.add(given);
      return Chunk{rank, std::move(work)};
    }
    if (asking.request.idle_threads > 0) barred_.push_back(rank);
  }
  return std::nullopt;
}

// Each idle thread gets one run or task. Short runs are added to fill a chunk's time, which shrinks
// towards the end so that all ranks finish together.
std::vector<Work> Dispatcher::take(int rank) {
  const WorkRequest request = ranks_[rank].request;
  double seconds = request.threads * std::min(times_.chunk_seconds,
                                              run_times_.seconds_left() / (4.0 * total_threads_));
  std::int64_t taken = 0;
  std::vector<Work> chunk;
  for (auto next = waiting_.begin(); next != waiting_.end();) {
    if (const auto unable = unable_.find(next->instance());
        unable != unable_.end() && unable->second.contains(rank)) {
      ++next;
      continue;
    }
    auto wanted = static_cast<double>(request.idle_threads - taken);
    double each = 0;
    if (auto* runs = std::get_if<Slice>(&next->content)) {
      each = runs->seconds_per_run = run_times_.seconds_per_run(*runs);
      // An estimate can be far out, so chunks only grow as runs finish.
      const auto trusted = static_cast<double>(2 * run_times_.evidence(*runs) - taken);
      if (each < times_.short_run_seconds())
        wanted = std::max(wanted, std::min(std::ceil(seconds / each), trusted));
    }
    const int count = static_cast<int>(std::clamp<double>(wanted, 0, next->count()));
    if (count == 0) break;

    chunk.push_back(next->split_off(count));
    taken += count;
    seconds -= count * each;
    if (next->count() == 0) next = waiting_.erase(next);
  }
  return chunk;
}

double Dispatcher::share_done() const {
  return run_times_.seconds_spent() / (run_times_.seconds_spent() + run_times_.seconds_left());
}

}  // namespace uflab

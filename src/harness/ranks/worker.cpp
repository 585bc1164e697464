#include "harness/ranks/worker.hpp"

#include <algorithm>
#include <utility>

#include "support/process/stop.hpp"

namespace uflab {
namespace {

// A scheduler signals a job's processes one after another. A user's code may catch its signal and
// return before any process of ours has had one, so its results wait this long for a stop.
constexpr double signal_spread_seconds = 0.2;

}  // namespace

Worker::Worker(WorkerSpawner& spawner, const Start& start, std::vector<PlannedVariant> variants,
               Settings settings)
    : plan_(start.plan),
      runs_are_scarce_(start.runs_are_scarce),
      variants_(std::move(variants)),
      settings_(settings),
      pool_(spawner, {plan_, settings.rank, settings.job_clock}, settings.threads),
      backlog_(settings.threads, SchedulingTimes(settings.ranks)) {
  for (int thread = 0; thread < settings.threads; ++thread) {
    threads_.emplace_back([this, thread] {
      try {
        serve(thread);
      } catch (const std::exception&) {
        const std::lock_guard lock(mutex_);
        if (!stop_flag) failure_ = std::current_exception();
      }
    });
  }
}

Worker::~Worker() { stop(); }

int Worker::team_for(const Work& work) const {
  if (work.runs() == nullptr) return 1;
  const Variant& variant = variants_[work.runs()->algorithm];
  // More threads would be an unfair share of a time budget.
  if (settings_.threads == 1 || variant.budget.seconds) return 1;
  const int useful = useful_threads(variant, plan_.instances[work.instance()]);
  return useful >= settings_.threads || runs_are_scarce_ ? std::min(useful, settings_.threads) : 1;
}

void Worker::add(const std::vector<Work>& chunk) {
  const std::lock_guard lock(mutex_);
  ++chunks_;
  for (const Work& work : chunk)
    backlog_.add({work, team_for(work)}, settings_.job_clock.seconds());
  work_arrived_.notify_all();
}

void Worker::stop() {
  std::unique_lock lock(mutex_);
  if (std::exchange(stopped_, true)) return;
  unconfirmed_.clear();
  const bool is_busy = busy_threads_ > 0;
  work_arrived_.notify_all();
  lock.unlock();
  if (is_busy) pool_.stop();
  for (std::thread& thread : threads_) thread.join();
}

WorkRequest Worker::request() {
  const std::lock_guard lock(mutex_);
  WorkRequest request = stopped_ ? WorkRequest() : backlog_.request(busy_threads_);
  request.chunks = chunks_;
  return request;
}

WorkReport Worker::take_report() {
  const std::lock_guard lock(mutex_);
  if (failure_) std::rethrow_exception(failure_);
  for (; !unconfirmed_.empty() && unconfirmed_.front().first <= settings_.job_clock.seconds() &&
         !stop_flag;
       unconfirmed_.pop_front())
    report_.add(unconfirmed_.front().second);
  if (settings_.ranks > 1) backlog_.return_overdue(settings_.job_clock.seconds(), report_);
  return std::exchange(report_, {});
}

void Worker::wait(std::chrono::microseconds longest) {
  std::unique_lock lock(mutex_);
  needs_attention_.wait_for(lock, longest, [&] { return std::exchange(has_news_, false); });
}

// The first thread leads every team, so that there is one pool of OpenMP threads.
bool Worker::may_start(int thread) const {
  return !stop_flag && !backlog_.is_empty() && !team_is_at_work_ &&
         (backlog_.team() == 1 || (thread == 0 && busy_threads_ == 0));
}

void Worker::serve(int thread) {
  std::unique_lock lock(mutex_);
  const auto announce_if_more_wanted = [&](const WorkRequest& before) {
    if (!backlog_.request(busy_threads_).exceeds(before)) return;
    has_news_ = true;
    needs_attention_.notify_one();
  };
  while (true) {
    work_arrived_.wait(lock, [&] { return stopped_ || may_start(thread); });
    if (stopped_) return;
    WorkRequest before = backlog_.request(busy_threads_);
    const Batch batch = backlog_.take();
    busy_threads_ += batch.team;
    team_is_at_work_ = batch.team > 1;
    announce_if_more_wanted(before);

    lock.unlock();
    WorkReport report = pool_.execute(thread, batch);
    lock.lock();

    before = backlog_.request(busy_threads_);
    busy_threads_ -= batch.team;
    team_is_at_work_ = false;
    take_in(std::move(report), batch);
    announce_if_more_wanted(before);
    if (!backlog_.is_empty()) work_arrived_.notify_all();
  }
}

void Worker::take_in(WorkReport report, const Batch& batch) {
  // Whatever ends after a stop may have been cut short by it. It counts as not done.
  if (stop_flag) return;
  const double now = settings_.job_clock.seconds();
  for (const Work& work : std::exchange(report.returned, {}))
    backlog_.put_back({work, batch.team}, now);
  for (const ReadFailure& read_failure : report.read_failures)
    backlog_.return_instance(read_failure.instance, report);
  const Slice* runs = batch.work.runs();
  if (runs != nullptr && !variants_[runs->algorithm].is_built_in) {
    WorkReport& held = unconfirmed_.emplace_back(now + signal_spread_seconds, WorkReport()).second;
    held.records = std::exchange(report.records, {});
    held.failures = std::exchange(report.failures, {});
  }
  report_.add(report);
}

}  // namespace uflab

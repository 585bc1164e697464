#include "harness/ranks/worker.hpp"

#include <algorithm>
#include <utility>

#include "support/process/stop.hpp"

namespace uflab {

Worker::Worker(WorkerSpawner& spawner, const Plan& plan,
               const std::vector<PlannedVariant>& variants, Settings settings)
    : plan_(plan),
      variants_(variants),
      settings_(settings),
      pool_(spawner, {plan, settings.rank, settings.job_clock}, settings.threads),
      backlog_(settings.threads, SchedulingTimes(settings.ranks)) {
  for (int thread = 0; thread < settings.threads; ++thread) {
    threads_.emplace_back([this, thread] {
      try {
        serve(thread);
      } catch (const std::exception&) {
        const std::lock_guard lock(mutex_);
        failure_ = std::current_exception();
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
  return useful >= settings_.threads || settings_.runs_are_scarce
             ? std::min(useful, settings_.threads)
             : 1;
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
  if (settings_.ranks > 1) backlog_.return_overdue(settings_.job_clock.seconds(), report_);
  return std::exchange(report_, {});
}

void Worker::wait(std::chrono::microseconds longest) {
  std::unique_lock lock(mutex_);
  needs_attention_.wait_for(lock, longest, [&] { return std::exchange(has_news_, false); });
}

// The first thread leads every team, so that there is one pool of OpenMP threads.
bool Worker::may_start(int thread) const {
  return !backlog_.is_empty() && !team_is_at_work_ &&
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
    take_in(std::move(report), batch.team);
    announce_if_more_wanted(before);
    if (!backlog_.is_empty()) work_arrived_.notify_all();
  }
}

void Worker::take_in(WorkReport report, int team) {
  // A scheduler's signal also reaches the programs that runs have started, which is no fault of
  // theirs.
  if (stop_flag) {
    report.failures.clear();
    report.failed_tasks.clear();
  }
  for (const Work& work : std::exchange(report.returned, {}))
    backlog_.put_back({work, team}, settings_.job_clock.seconds());
  for (const ReadFailure& read_failure : report.read_failures)
    backlog_.return_instance(read_failure.instance, report);
  report_.add(report);
}

}  // namespace uflab

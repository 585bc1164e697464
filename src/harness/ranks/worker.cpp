#include "harness/ranks/worker.hpp"

#include <algorithm>
#include <utility>

#include "support/process/signals.hpp"

namespace uflab {

Worker::Worker(Workshop& workshop, const Plan& plan, const std::vector<PlannedVariant>& variants,
               Settings settings)
    : plan_(plan),
      variants_(variants),
      settings_(settings),
      lanes_(workshop, {plan, settings.rank, settings.job_clock}, settings.threads),
      backlog_(settings.threads, Tempo(settings.ranks)) {
  for (int lane = 0; lane < settings.threads; ++lane) {
    threads_.emplace_back([this, lane] {
      try {
        serve(lane);
      } catch (const std::exception&) {
        const std::lock_guard lock(mutex_);
        failure_ = std::current_exception();
      }
    });
  }
}

Worker::~Worker() { stop(); }

int Worker::team_for(const Slice& slice) const {
  const Variant& variant = variants_[slice.algorithm];
  // More threads would be an unfair share of a time budget.
  if (settings_.threads == 1 || variant.budget.seconds) return 1;
  const int useful = useful_threads(variant, plan_.instances[slice.instance]);
  return useful >= settings_.threads || settings_.runs_are_scarce
             ? std::min(useful, settings_.threads)
             : 1;
}

void Worker::add(const std::vector<Slice>& slices) {
  const std::lock_guard lock(mutex_);
  ++portions_;
  for (const Slice& slice : slices)
    backlog_.add({slice, team_for(slice)}, settings_.job_clock.seconds());
  work_arrived_.notify_all();
}

void Worker::stop() {
  std::unique_lock lock(mutex_);
  if (std::exchange(stopped_, true)) return;
  const bool is_busy = busy_threads_ > 0;
  work_arrived_.notify_all();
  lock.unlock();
  if (is_busy) lanes_.stop();
  for (std::thread& thread : threads_) thread.join();
}

Demand Worker::demand() {
  const std::lock_guard lock(mutex_);
  Demand demand = stopped_ ? Demand() : backlog_.demand(busy_threads_);
  demand.portions = portions_;
  return demand;
}

Harvest Worker::take_harvest() {
  const std::lock_guard lock(mutex_);
  if (failure_) std::rethrow_exception(failure_);
  if (settings_.ranks > 1) backlog_.return_overdue(settings_.job_clock.seconds(), harvest_);
  return std::exchange(harvest_, {});
}

void Worker::wait(std::chrono::microseconds longest) {
  std::unique_lock lock(mutex_);
  needs_attention_.wait_for(lock, longest, [&] { return std::exchange(has_news_, false); });
}

// The first lane leads every team, so that there is one pool of OpenMP threads.
bool Worker::may_start(int lane) const {
  return !backlog_.is_empty() && !team_is_at_work_ &&
         (backlog_.team() == 1 || (lane == 0 && busy_threads_ == 0));
}

void Worker::serve(int lane) {
  std::unique_lock lock(mutex_);
  const auto announce_if_more_wanted = [&](const Demand& before) {
    if (!backlog_.demand(busy_threads_).exceeds(before)) return;
    has_news_ = true;
    needs_attention_.notify_one();
  };
  while (true) {
    work_arrived_.wait(lock, [&] { return stopped_ || may_start(lane); });
    if (stopped_) return;
    Demand before = backlog_.demand(busy_threads_);
    const Batch batch = backlog_.take();
    busy_threads_ += batch.team;
    team_is_at_work_ = batch.team > 1;
    announce_if_more_wanted(before);

    lock.unlock();
    Harvest harvest = lanes_.execute(lane, batch);
    lock.lock();

    before = backlog_.demand(busy_threads_);
    busy_threads_ -= batch.team;
    team_is_at_work_ = false;
    take_in(std::move(harvest), batch.team);
    announce_if_more_wanted(before);
    if (!backlog_.is_empty()) work_arrived_.notify_all();
  }
}

void Worker::take_in(Harvest harvest, int team) {
  // A scheduler's signal also reaches the programs that runs have started, which is no fault of
  // theirs.
  if (stop_signalled) harvest.failures.clear();
  for (const Slice& slice : std::exchange(harvest.returned, {}))
    backlog_.put_back({slice, team}, settings_.job_clock.seconds());
  for (const Obstacle& obstacle : harvest.obstacles)
    backlog_.return_instance(obstacle.instance, harvest);
  harvest_.add(harvest);
}

}  // namespace uflab

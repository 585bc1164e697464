#include "harness/ranks/backlog.hpp"

#include <utility>

namespace uflab {

void Backlog::count(const Slice& slice, int sign) {
  runs_ += std::int64_t{sign} * slice.count;
  seconds_ = runs_ == 0 ? 0 : seconds_ + sign * slice.count * slice.seconds_per_run;
}

void Backlog::add(const Batch& batch, double now) {
  queue_.push_back({batch, now});
  count(batch.slice, 1);
  runs_are_short_ = batch.slice.seconds_per_run < tempo_.short_run_seconds();
  runs_are_wide_ = batch.team > 1;
}

void Backlog::put_back(const Batch& batch, double now) {
  queue_.push_front({batch, queue_.empty() ? now : queue_.front().since});
  count(batch.slice, 1);
}

Batch Backlog::take() {
  Batch& next = queue_.front().batch;
  // Leaves enough for the other threads.
  const double wanted =
      std::min(batch_seconds / next.slice.seconds_per_run, static_cast<double>(runs_) / threads_);
  Batch batch{
      next.slice.split_off(static_cast<int>(std::clamp<double>(wanted, 1, next.slice.count))),
      next.team};
  if (next.slice.count == 0) queue_.pop_front();
  count(batch.slice, -1);
  return batch;
}

Demand Backlog::demand(int busy_threads) const {
  // While the next run may need the whole team, take only one at a time.
  const int places = runs_are_wide_ ? 1 : threads_;
  const auto idle = static_cast<int>(std::max<std::int64_t>(0, places - busy_threads - runs_));
  const bool low = runs_are_short_ && seconds_ < tempo_.reserve_seconds() * threads_;
  return {idle, idle > 0 || low ? threads_ : 0};
}

void Backlog::return_overdue(double now, Harvest& harvest) {
  if (queue_.empty() || now - queue_.front().since < tempo_.patience_seconds()) return;
  harvest.waited_seconds = now - queue_.front().since;
  for (const Waiting& waiting : std::exchange(queue_, {})) {
    harvest.returned.push_back(waiting.batch.slice);
    count(waiting.batch.slice, -1);
  }
  // Or the rank would ask for it again at once.
  runs_are_short_ = false;
}

void Backlog::return_instance(int instance, Harvest& harvest) {
  const auto is_of_instance = [&](const Waiting& waiting) {
    return waiting.batch.slice.instance == instance;
  };
  for (const Waiting& waiting : queue_) {
    if (!is_of_instance(waiting)) continue;
    harvest.returned.push_back(waiting.batch.slice);
    count(waiting.batch.slice, -1);
  }
  std::erase_if(queue_, is_of_instance);
}

}  // namespace uflab

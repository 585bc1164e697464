#include "harness/ranks/backlog.hpp"

#include <utility>

namespace uflab {

void Backlog::count(const Work& work, int sign) {
  const std::int64_t items = std::int64_t{sign} * work.count();
  items_ += items;
  if (work.runs() != nullptr) seconds_ += static_cast<double>(items) * work.runs()->seconds_per_run;
  if (items_ == 0) seconds_ = 0;
}

void Backlog::add(const Batch& batch, double now) {
  queue_.push_back({batch, now});
  count(batch.work, 1);
  const Slice* runs = batch.work.runs();
  runs_are_short_ = runs != nullptr && runs->seconds_per_run < times_.short_run_seconds();
  runs_take_teams_ = batch.team > 1;
}

void Backlog::put_back(const Batch& batch, double now) {
  queue_.push_front({batch, queue_.empty() ? now : queue_.front().since});
  count(batch.work, 1);
}

Batch Backlog::take() {
  Batch& next = queue_.front().batch;
  double wanted = 1;
  if (const Slice* runs = next.work.runs()) {
    // A thread takes no more than its share, which leaves enough for the others.
    wanted =
        std::min(batch_seconds / runs->seconds_per_run, static_cast<double>(items_) / threads_);
  }
  Batch batch{
      next.work.split_off(static_cast<int>(std::clamp<double>(wanted, 1, next.work.count()))),
      next.team};
  if (next.work.count() == 0) queue_.pop_front();
  count(batch.work, -1);
  return batch;
}

WorkRequest Backlog::request(int busy_threads) const {
  // While the next run may need the whole team, the rank asks for only one at a time.
  const int places = runs_take_teams_ ? 1 : threads_;
  const auto idle = static_cast<int>(std::max<std::int64_t>(0, places - busy_threads - items_));
  const bool low = runs_are_short_ && seconds_ < times_.reserve_seconds() * threads_;
  return {idle, idle > 0 || low ? threads_ : 0};
}

void Backlog::return_overdue(double now, WorkReport& report) {
  if (queue_.empty() || now - queue_.front().since < times_.overdue_seconds()) return;
  report.waited_seconds = now - queue_.front().since;
  for (const Waiting& waiting : std::exchange(queue_, {})) {
    report.returned.push_back(waiting.batch.work);
    count(waiting.batch.work, -1);
  }
  // Otherwise the rank would ask for the same work again at once.
  runs_are_short_ = false;
}

void Backlog::return_instance(int instance, WorkReport& report) {
  const auto is_of_instance = [&](const Waiting& waiting) {
    return waiting.batch.work.instance() == instance;
  };
  for (const Waiting& waiting : queue_) {
    if (!is_of_instance(waiting)) continue;
    report.returned.push_back(waiting.batch.work);
    count(waiting.batch.work, -1);
  }
  std::erase_if(queue_, is_of_instance);
}

}  // namespace uflab

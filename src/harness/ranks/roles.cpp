#include "harness/ranks/roles.hpp"

#include <algorithm>

#include "support/process/stop.hpp"

namespace uflab {
namespace {

using std::chrono::microseconds;

// Sleeps grow while nothing happens, because every wake-up interrupts a computing thread.
class Backoff {
 public:
  void reset() { pause_ = microseconds(100); }
  microseconds next(microseconds longest) { return pause_ = std::min(longest, pause_ * 2); }

 private:
  microseconds pause_{100};
};

class Leader {
 public:
  Leader(World& world, Worker& worker, Dispatcher& dispatcher, const Hooks& hooks)
      : world_(world),
        worker_(worker),
        dispatcher_(dispatcher),
        hooks_(hooks),
        active_(world.size(), true) {}

  void run() {
    const microseconds longest_pause(world_.size() == 1 ? 20'000 : 2000);
    Backoff backoff;
    while (active_count_ > 0) {
      if (active_[0]) serve(0, {worker_.take_report(), worker_.request(), false, stopping_});
      // Only so many are taken, so that a flood of updates doesn't starve the rest of this loop.
      int received = 0;
      for (; received < world_.size(); ++received) {
        const std::optional<World::Message> message = world_.try_receive();
        if (!message) break;
        serve(message->source, unpack<Update>(message->bytes));
        backoff.reset();
      }
      if (hooks_.on_tick() || stop_requested()) {
        if (!stopping_) hooks_.on_stop();
        stop();
      }
      hand_out();
      if (dispatcher_.is_done()) stop();
      if (received == 0 && active_count_ > 0 && !(stopping_ && active_[0]))
        worker_.wait(backoff.next(longest_pause));
    }
  }

 private:
  void stop() {
    if (std::exchange(stopping_, true)) return;
    for (int rank = 1; rank < world_.size(); ++rank) {
      if (active_[rank]) world_.send(rank, pack(Order{Order::Kind::stop, {}}));
    }
    worker_.stop();
  }

  void serve(int rank, Update update) {
    dispatcher_.learn(rank, update.report);
    if (!update.report.empty()) hooks_.on_report(update.report);
    if (update.wants_stop) stop_flag = true;
    dispatcher_.ask(rank, update.request);
    if (!update.final) return hand_out();
    if (rank > 0) world_.send(rank, pack(Order{Order::Kind::dismiss, {}}));
    active_[rank] = false;
    --active_count_;
  }

  void hand_out() {
    while (!stopping_) {
      std::optional<Dispatcher::Chunk> chunk = dispatcher_.next_chunk();
      if (!chunk) return;
      if (chunk->rank == 0) {
        worker_.add(chunk->work);
        dispatcher_.ask(0, worker_.request());
      } else {
        world_.send(chunk->rank, pack(Order{Order::Kind::work, std::move(chunk->work)}));
      }
    }
  }

  World& world_;
  Worker& worker_;
  Dispatcher& dispatcher_;
  const Hooks& hooks_;
  std::vector<bool> active_;
  int active_count_ = world_.size();
  bool stopping_ = false;
};

class Follower {
 public:
  Follower(World& world, Worker& worker) : world_(world), worker_(worker) {}

  void run() {
    Backoff backoff;
    while (!dismissed_) {
      if (const std::optional<World::Message> message = world_.try_receive()) {
        obey(unpack<Order>(message->bytes));
        continue;
      }
      if (!sent_last_ && send_update()) backoff.reset();
      const bool expects_order = asked_.threads > 0 || sent_last_;
      worker_.wait(backoff.next(microseconds(expects_order ? 1000 : 20'000)));
    }
  }

 private:
  void obey(const Order& order) {
    asked_ = {};
    if (order.kind == Order::Kind::work) worker_.add(order.work);
    stopping_ |= order.kind == Order::Kind::stop;
    dismissed_ = order.kind == Order::Kind::dismiss;
  }

  // Returns whether there was anything to say.
  bool send_update() {
    const double report_interval_seconds = 2 * SchedulingTimes(world_.size()).chunk_seconds;
    Update update;
    update.wants_stop = stop_requested();
    update.final = sent_last_ = stopping_ || update.wants_stop;
    if (update.final) worker_.stop();
    update.request = worker_.request();
    const bool urgent = update.final || update.request.exceeds(asked_);
    if (!urgent && since_look_.seconds() < report_interval_seconds) return false;
    since_look_.restart();
    update.report = worker_.take_report();
    if (!urgent && update.report.empty()) return false;
    if (!update.report.returned.empty()) update.request = worker_.request();
    asked_ = update.request;
    world_.send(0, pack(std::move(update)));
    return true;
  }

  World& world_;
  Worker& worker_;
  Stopwatch since_look_;
  /// The request that rank 0 has yet to answer.
  WorkRequest asked_;
  bool stopping_ = false;
  bool sent_last_ = false;
  bool dismissed_ = false;
};

}  // namespace

void lead(World& world, Worker& worker, Dispatcher& dispatcher, const Hooks& hooks) {
  Leader(world, worker, dispatcher, hooks).run();
}

void follow(World& world, Worker& worker) { Follower(world, worker).run(); }

}  // namespace uflab

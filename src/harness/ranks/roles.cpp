#include "harness/ranks/roles.hpp"

#include <algorithm>
#include <numeric>

#include "support/error.hpp"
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

std::vector<int> followers(const Messenger& messenger) {
  std::vector<int> ranks(messenger.size() - 1);
  std::iota(ranks.begin(), ranks.end(), 1);
  return ranks;
}

class Leader {
 public:
  Leader(Messenger& messenger, Worker& worker, Dispatcher& dispatcher, Start start,
         const Hooks& hooks)
      : messenger_(messenger),
        worker_(worker),
        dispatcher_(dispatcher),
        start_(std::move(start)),
        hooks_(hooks),
        ranks_(messenger.size()) {}

  void run() {
    ranks_[0].state = State::working;
    const microseconds longest_pause(messenger_.size() == 1 ? 20'000 : 2000);
    Backoff backoff;
    // A job that has no time at all must start nothing, as jobs/array.sh relies on.
    stop_if_asked();
    while (working_ > 0) {
      check_on_ranks();
      if (is_working(0)) serve(0, {worker_.take_report(), worker_.request(), false, stopping_});
      // Only so many are taken, so that a flood of updates doesn't starve the rest of this loop.
      int received = 0;
      for (; received < messenger_.size(); ++received) {
        const std::optional<World::Message> message = messenger_.try_receive();
        if (!message) break;
        serve(message->source, unpack<Update>(message->bytes));
        backoff.reset();
      }
      stop_if_asked();
      hand_out();
      if (dispatcher_.is_done()) stop();
      if (received == 0 && working_ > 0 && !(stopping_ && is_working(0)))
        worker_.wait(backoff.next(longest_pause));
    }
  }

 private:
  enum class State : std::uint8_t { not_started, working, finished };

  struct Rank {
    State state = State::not_started;
    std::int64_t shift = 0;
  };

  bool is_working(int rank) const { return ranks_[rank].state == State::working; }

  // Takes the work away from ranks that have gone silent, and starts those that can be heard.
  void check_on_ranks() {
    const std::int64_t changes = messenger_.changes();
    if (std::exchange(changes_seen_, changes) == changes) return;
    static std::int64_t shifts = 0;
    start_.shift = ++shifts;
    std::vector<int> starting;
    for (const int rank : followers(messenger_)) {
      Rank& entry = ranks_[rank];
      if (messenger_.is_silent(rank)) {
        if (is_working(rank)) --working_;
        entry.state = State::not_started;
        const WorkReport report = dispatcher_.lose(rank);
        if (!report.empty()) hooks_.on_report(report);
      } else if (entry.state == State::not_started && !stopping_) {
        entry = {State::working, start_.shift};
        ++working_;
        dispatcher_.admit(rank);
        starting.push_back(rank);
      }
    }
    if (!starting.empty())
      messenger_.send(starting, pack(Order{.kind = Order::Kind::start, .start = start_}));
  }

  void stop_if_asked() {
    if (!hooks_.on_tick() && !stop_requested()) return;
    if (!stopping_) hooks_.on_stop();
    stop();
  }

  void stop() {
    if (std::exchange(stopping_, true)) return;
    std::vector<int> ranks = followers(messenger_);
    std::erase_if(ranks, [&](int rank) { return !is_working(rank); });
    messenger_.send(ranks, pack(Order{Order::Kind::stop}));
    worker_.stop();
  }

  void serve(int rank, Update update) {
    if (!is_working(rank) || update.shift != ranks_[rank].shift) return;
    dispatcher_.learn(rank, update.report);
    if (!update.report.empty()) hooks_.on_report(update.report);
    if (update.wants_stop) stop_flag = true;
    dispatcher_.ask(rank, update.request);
    if (!update.final) return hand_out();
    ranks_[rank].state = State::finished;
    --working_;
  }

  void hand_out() {
    while (!stopping_) {
      std::optional<Dispatcher::Chunk> chunk = dispatcher_.next_chunk();
      if (!chunk) return;
      if (chunk->rank == 0) {
        worker_.add(chunk->work);
        dispatcher_.ask(0, worker_.request());
      } else {
        messenger_.send({chunk->rank}, pack(Order{Order::Kind::work, std::move(chunk->work)}));
      }
    }
  }

  Messenger& messenger_;
  Worker& worker_;
  Dispatcher& dispatcher_;
  Start start_;
  const Hooks& hooks_;
  std::vector<Rank> ranks_;
  /// How many ranks have yet to make their last update, rank 0 included.
  int working_ = 1;
  std::int64_t changes_seen_ = -1;
  bool stopping_ = false;
};

class Follower {
 public:
  Follower(Messenger& messenger, const MakeWorker& make_worker)
      : messenger_(messenger), make_worker_(make_worker) {}

  int run() {
    Backoff backoff;
    while (true) {
      if (const std::optional<World::Message> message = messenger_.try_receive()) {
        const auto order = unpack<Order>(message->bytes);
        if (order.kind == Order::Kind::end) return order.status;
        obey(order);
        continue;
      }
      messenger_.require_rank_0(exit_resumable);
      if (worker_ && send_update()) backoff.reset();
      if (worker_) {
        worker_->wait(backoff.next(microseconds(asked_.threads > 0 ? 1000 : 20'000)));
      } else {
        std::this_thread::sleep_for(backoff.next(microseconds(1000)));
      }
    }
  }

 private:
  void obey(const Order& order) {
    asked_ = {};
    stopping_ |= order.kind == Order::Kind::stop;
    if (order.kind == Order::Kind::work && worker_) worker_->add(order.work);
    if (order.kind != Order::Kind::start) return;
    worker_.reset();
    worker_ = make_worker_(order.start);
    shift_ = order.start.shift;
    stopping_ = false;
  }

  // Returns whether there was anything to say.
  bool send_update() {
    const double report_interval_seconds = 2 * SchedulingTimes(messenger_.size()).chunk_seconds;
    Update update;
    update.shift = shift_;
    update.wants_stop = stop_requested();
    update.final = stopping_ || update.wants_stop;
    if (update.final) worker_->stop();
    update.request = worker_->request();
    const bool urgent = update.final || update.request.exceeds(asked_);
    if (!urgent && since_look_.seconds() < report_interval_seconds) return false;
    since_look_.restart();
    update.report = worker_->take_report();
    if (!urgent && update.report.empty()) return false;
    if (!update.report.returned.empty()) update.request = worker_->request();
    asked_ = update.request;
    const bool is_final = update.final;
    messenger_.send({0}, pack(std::move(update)));
    if (is_final) worker_.reset();
    return true;
  }

  Messenger& messenger_;
  const MakeWorker& make_worker_;
  /// It is null between shifts.
  std::unique_ptr<Worker> worker_;
  std::int64_t shift_ = 0;
  Stopwatch since_look_;
  /// The request that rank 0 has yet to answer.
  WorkRequest asked_;
  bool stopping_ = false;
};

}  // namespace

void lead(Messenger& messenger, Worker& worker, Dispatcher& dispatcher, Start start,
          const Hooks& hooks) {
  Leader(messenger, worker, dispatcher, std::move(start), hooks).run();
}

void dismiss(Messenger& messenger, int status) {
  messenger.send(followers(messenger), pack(Order{.kind = Order::Kind::end, .status = status}));
}

int follow(Messenger& messenger, const MakeWorker& make_worker) {
  return Follower(messenger, make_worker).run();
}

}  // namespace uflab

#include "harness/ranks/messenger.hpp"

#include <algorithm>
#include <chrono>
#include <climits>
#include <utility>

#include <fmt/format.h>

#include "support/files.hpp"
#include "support/log.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

constexpr double tick_seconds = 0.05;
constexpr int pulses_per_timeout = 8;

}  // namespace

Messenger::Messenger(World& world, double timeout_seconds)
    : world_(world), timeout_seconds_(timeout_seconds), peers_(world.size()) {
  if (size() == 1) return;
  std::string host = host_name();
  host.resize(HOST_NAME_MAX);
  hosts_ = world.gather_all(host);
  for (int other = 0; other < size(); ++other) {
    if ((other == 0) != (rank() == 0)) partners_.push_back(other);
  }
  thread_ = std::thread([this] { pulse(); });
}

Messenger::~Messenger() {
  if (!thread_.joinable()) return;
  {
    const std::lock_guard lock(mutex_);
    is_closing_ = true;
  }
  closing_.notify_one();
  thread_.join();
}

std::string Messenger::name_of(int rank) const {
  return fmt::format("rank {} on {}", rank, hosts_[rank].c_str());
}

void Messenger::send(const std::vector<int>& ranks, std::string bytes, Kind kind) {
  bytes.push_back(static_cast<char>(kind));
  const auto shared = std::make_shared<const std::string>(std::move(bytes));
  for (const int destination : ranks) world_.send(destination, shared);
}

void Messenger::send(const std::vector<int>& ranks, std::string bytes) {
  const std::lock_guard lock(mutex_);
  send(ranks, std::move(bytes), Kind::content);
}

bool Messenger::take_in_one() {
  std::optional<World::Message> message = world_.try_receive();
  if (!message) return false;
  Peer& peer = peers_[message->source];
  if (has_timed_out(peer) && rank() == 0) {
    log_line(name_of(message->source) + " answers again");
    ++changes_;
  }
  peer.quiet_seconds = 0;
  const auto kind = static_cast<Kind>(message->bytes.back());
  message->bytes.pop_back();
  if (kind == Kind::last) peer.has_finished = true;
  if (kind == Kind::content) received_.push_back(std::move(*message));
  return true;
}

std::optional<World::Message> Messenger::try_receive() {
  const std::lock_guard lock(mutex_);
  has_listened_ = true;
  while (received_.empty()) {
    if (!take_in_one()) return std::nullopt;
  }
  World::Message message = std::move(received_.front());
  received_.pop_front();
  return message;
}

void Messenger::pulse() {
  const auto ticks_per_pulse = static_cast<std::int64_t>(
      std::max(1.0, timeout_seconds_ / pulses_per_timeout / tick_seconds));
  std::unique_lock lock(mutex_);
  for (std::int64_t ticks = 0; !closing_.wait_for(lock, std::chrono::duration<double>(tick_seconds),
                                                  [&] { return is_closing_; });
       ++ticks)
    tick(ticks % ticks_per_pulse == 0);
}

void Messenger::tick(bool sends_pulses) {
  while (take_in_one()) {
  }
  std::vector<int> listening;
  for (const int other : partners_) {
    Peer& peer = peers_[other];
    const bool was_silent = has_timed_out(peer);
    // Pulses for a silent rank would only pile up. If it wakes, it is the first to speak.
    if (!was_silent || rank() != 0) listening.push_back(other);
    if (!peer.has_finished) peer.quiet_seconds += tick_seconds;
    if (was_silent || !has_timed_out(peer) || rank() != 0) continue;
    log_warning(fmt::format("{} has been silent for {} s, so the other ranks take over its work",
                            name_of(other), timeout_seconds_));
    ++changes_;
  }
  if (!sends_pulses || has_sent_last_) return;
  // Only rank 0's main thread uses files. If another's is stuck, so is the rank, and it falls
  // silent. Rank 0 then stops its pulses, which mustn't be held against it.
  if (std::exchange(has_listened_, false) || rank() == 0) {
    send(listening, "", Kind::pulse);
  } else {
    peers_[0].quiet_seconds = 0;
  }
}

bool Messenger::is_silent(int rank) const {
  const std::lock_guard lock(mutex_);
  return has_timed_out(peers_[rank]);
}

std::int64_t Messenger::count_silent() const {
  const std::lock_guard lock(mutex_);
  return std::ranges::count_if(peers_, [&](const Peer& peer) { return has_timed_out(peer); });
}

void Messenger::require_rank_0(int status) {
  const std::lock_guard lock(mutex_);
  if (!has_timed_out(peers_[0])) return;
  // One rank speaks for all, from another host if there is one. The others step in if it doesn't.
  const auto elsewhere =
      std::ranges::find_if(hosts_, [&](auto& host) { return host != hosts_[0]; });
  const auto speaker = elsewhere == hosts_.end() ? 1 : elsewhere - hosts_.begin();
  if (rank() != speaker && peers_[0].quiet_seconds < 1.5 * timeout_seconds_) return;
  log_error(fmt::format(
      "{} has been silent for {} s, and only it can save runs, so the job ends. What it has saved "
      "is kept, and the same command resumes",
      name_of(0), timeout_seconds_));
  world_.abort(status);
}

// The others say that they have finished, and rank 0 answers when all have. No pulse follows such a
// last message, so none is left on its way.
void Messenger::finish(int status) {
  const auto send_last = [&] {
    const std::lock_guard lock(mutex_);
    has_sent_last_ = true;
    send(partners_, "", Kind::last);
  };
  const auto has_settled = [&](int other) {
    const std::lock_guard lock(mutex_);
    while (take_in_one()) {
    }
    return peers_[other].has_finished || (rank() == 0 && has_timed_out(peers_[other]));
  };
  if (rank() != 0) send_last();
  std::vector<std::string> silent;
  for (const int other : partners_) {
    while (!has_settled(other)) {
      if (rank() != 0) require_rank_0(status);
      std::this_thread::sleep_for(std::chrono::microseconds(500));
    }
    const std::lock_guard lock(mutex_);
    if (!peers_[other].has_finished) silent.push_back(name_of(other));
  }
  if (!silent.empty()) {
    log_line(
        fmt::format("MPI can't end in order without {}, so the job ends by MPI_Abort, with "
                    "status {}. Nothing is lost",
                    listed(silent), status));
    abort(status);
  }
  if (rank() == 0) send_last();
}

void Messenger::abort(int status) {
  const std::lock_guard lock(mutex_);
  world_.abort(status);
}

}  // namespace uflab

#pragma once

#include <atomic>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "harness/ranks/world.hpp"

namespace uflab {

/// Passes messages between rank 0 and the others, and notices a rank that has gone silent.
///
/// A thread of its own sends pulses. It neither computes nor touches a file, so a long run or a
/// slow file system silences no rank. It measures silence in its own ticks and not by a clock, so
/// no time passes while the whole job is suspended.
class Messenger {
 public:
  /// Every rank must make one. A rank is silent once nothing has come from it for
  /// `timeout_seconds`.
  Messenger(World& world, double timeout_seconds);
  ~Messenger();
  Messenger(const Messenger&) = delete;
  Messenger& operator=(const Messenger&) = delete;

  int rank() const { return world_.rank(); }
  int size() const { return world_.size(); }

  void send(const std::vector<int>& ranks, std::string bytes);
  std::optional<World::Message> try_receive();

  /// For rank 0, which may hear from a silent rank again.
  bool is_silent(int rank) const;
  std::int64_t count_silent() const;
  /// It goes up whenever `is_silent` changes for a rank.
  std::int64_t changes() const { return changes_; }

  /// For the other ranks, which can neither get work nor save it without rank 0. Ends the job with
  /// this status if rank 0 is silent.
  void require_rank_0(int status);

  /// Returns once all ranks have called it, so that MPI can end. MPI would wait for ever for a
  /// silent rank, so with one of those it ends the job by force, with this status.
  void finish(int status);

  [[noreturn]] void abort(int status);

 private:
  struct Peer {
    /// How long we have listened since it was last heard.
    double quiet_seconds = 0;
    bool has_finished = false;
  };

  /// The last byte of each message.
  enum class Kind : char { content, pulse, last };

  /// The caller holds the mutex.
  bool has_timed_out(const Peer& peer) const { return peer.quiet_seconds >= timeout_seconds_; }

  void send(const std::vector<int>& ranks, std::string bytes, Kind kind);
  bool take_in_one();
  void pulse();
  void tick(bool sends_pulses);
  std::string name_of(int rank) const;

  World& world_;
  const double timeout_seconds_;
  std::vector<std::string> hosts_;
  /// The ranks that this one exchanges messages with.
  std::vector<int> partners_;

  mutable std::mutex mutex_;
  std::condition_variable closing_;
  std::vector<Peer> peers_;
  std::deque<World::Message> received_;
  std::atomic<std::int64_t> changes_ = 0;
  /// Whether `try_receive` has been called since the last pulse.
  bool has_listened_ = true;
  bool has_sent_last_ = false;
  bool is_closing_ = false;
  std::thread thread_;
};

}  // namespace uflab

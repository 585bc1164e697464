#pragma once

// What ranks tell one another.

#include "harness/workers/harvest.hpp"
#include "support/process/wire.hpp"

namespace uflab {

/// A request for work, which stands until it is answered or replaced.
struct Demand {
  /// Threads that have nothing to do. With none, the rank only wants short runs in reserve.
  int idle_threads = 0;
  /// 0 for no request.
  int threads = 0;
  /// How many portions the rank has had, which shows a request that has crossed with an answer.
  std::int64_t portions = 0;

  bool exceeds(const Demand& other) const {
    return threads > other.threads || idle_threads > other.idle_threads;
  }
};

/// From a rank to rank 0.
struct Update {
  Harvest harvest;
  Demand demand;
  /// The rank has had a signal.
  bool wants_stop = false;
  /// Its last update.
  bool final = false;

  auto fields() { return std::tie(harvest, demand, wants_stop, final); }
};

/// From rank 0 to a rank.
struct Order {
  enum class Kind { work, stop, dismiss };
  Kind kind = Kind::work;
  std::vector<Slice> slices;

  auto fields() { return std::tie(kind, slices); }
};

}  // namespace uflab

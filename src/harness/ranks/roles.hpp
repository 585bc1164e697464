#pragma once

// Rank 0 leads: it hands out work on request and collects what comes back. Every rank, rank 0
// too, has a Worker that computes meanwhile.

#include <functional>

#include "harness/ranks/dispatcher.hpp"
#include "harness/ranks/worker.hpp"
#include "harness/ranks/world.hpp"

namespace uflab {

/// How the leader reaches the rest of the program. None of these may throw.
struct Hooks {
  std::function<void(const WorkReport&)> on_report;
  /// Called many times a second. Returning true stops the job.
  std::function<bool()> on_tick;
  std::function<void()> on_stop;
};

/// Returns when every rank has made its last update.
void lead(World& world, Worker& worker, Dispatcher& dispatcher, const Hooks& hooks);

/// Every other rank calls this. It returns when the leader has the rank's last update.
void follow(World& world, Worker& worker);

}  // namespace uflab

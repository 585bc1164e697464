#pragma once

// Rank 0 leads: it hands out work on request and collects what comes back. Every rank, rank 0
// too, has a Worker that computes meanwhile.

#include <functional>

#include "harness/ranks/dispatcher.hpp"
#include "harness/ranks/messenger.hpp"
#include "harness/ranks/worker.hpp"

namespace uflab {

/// How the leader reaches the rest of the program. None of these may throw.
struct Hooks {
  std::function<void(const WorkReport&)> on_report;
  /// Called many times a second. Returning true stops the job.
  std::function<bool()> on_tick;
  std::function<void()> on_stop;
};

/// Starts the other ranks on a plan. Returns when each has made its last update, or is silent.
void lead(Messenger& messenger, Worker& worker, Dispatcher& dispatcher, Start start,
          const Hooks& hooks);

/// Tells the other ranks that there is no more to do.
void dismiss(Messenger& messenger, int status);

using MakeWorker = std::function<std::unique_ptr<Worker>(const Start&)>;

/// Every other rank calls this. It returns the job's exit status once the rank is dismissed.
int follow(Messenger& messenger, const MakeWorker& make_worker);

}  // namespace uflab

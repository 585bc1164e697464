#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <mutex>
#include <vector>

#include "results/records/results.hpp"
#include "solver/run/indexed_problem.hpp"

namespace uflab {

/// Prepares instances for a rank's threads, and keeps only those in use and the latest one.
class InstanceCache {
 public:
  using OnPrepared = std::function<void(int instance, double seconds)>;

  InstanceCache(const std::vector<InstanceRow>& instances, OnPrepared on_prepared);

  /// Throws if the file has gone or changed since the plan was made. If memory is short, it first
  /// waits for the other threads to finish with their instances.
  std::shared_ptr<const IndexedProblem> get(int instance, bool with_matrix);

 private:
  struct Slot {
    std::mutex mutex;
    std::weak_ptr<const IndexedProblem> prepared;
    bool has_made_matrix = false;
  };

  std::shared_ptr<const IndexedProblem> prepare(int instance, bool with_matrix);
  void keep(std::shared_ptr<const IndexedProblem> prepared);

  const std::vector<InstanceRow>& instances_;
  OnPrepared on_prepared_;
  std::vector<Slot> slots_;
  /// How many instances are in memory.
  std::shared_ptr<std::atomic<int>> held_ = std::make_shared<std::atomic<int>>(0);
  std::mutex latest_mutex_;
  std::shared_ptr<const IndexedProblem> latest_;
};

}  // namespace uflab

#include "harness/plan/instance_cache.hpp"

#include <thread>

#include "harness/plan/instance_rows.hpp"
#include "support/clocks.hpp"
#include "support/error.hpp"

namespace uflab {
namespace {

constexpr int most_tries = 3;

// An instance that is counted while it is in memory.
struct Held {
  Held(ScaledProblem scaled, std::shared_ptr<std::atomic<int>> counter)
      : problem(std::move(scaled)), count(std::move(counter)) {
    ++*count;
  }
  ~Held() { --*count; }
  Held(const Held&) = delete;
  Held& operator=(const Held&) = delete;

  IndexedProblem problem;
  std::shared_ptr<std::atomic<int>> count;
};

}  // namespace

InstanceCache::InstanceCache(const std::vector<InstanceRow>& instances, OnPrepared on_prepared)
    : instances_(instances), on_prepared_(std::move(on_prepared)), slots_(instances.size()) {}

void InstanceCache::keep(std::shared_ptr<const IndexedProblem> prepared) {
  const std::lock_guard lock(latest_mutex_);
  latest_.swap(prepared);
}

// Memory may come free: when other threads finish with their instances, or another process does.
std::shared_ptr<const IndexedProblem> InstanceCache::prepare(int instance, bool with_matrix) {
  const InstanceRow& row = instances_[instance];
  for (int tries_alone = 1;;) {
    keep(nullptr);  // Make room first.
    const int others = *held_;
    const Stopwatch clock;
    try {
      ScaledProblem problem = load_instance(row);
      if (to_hex(problem.fingerprint()) != row.fingerprint)
        throw InputError("{} has changed since the job started", row.path);
      auto prepared = std::make_shared<const Held>(std::move(problem), held_);
      if (with_matrix) prepared->problem.with_matrix("the algorithm");
      on_prepared_(instance, clock.seconds());
      return {prepared, &prepared->problem};
    } catch (const OutOfMemory&) {
      if (others == 0 && tries_alone++ == most_tries) throw;
    } catch (const std::bad_alloc&) {
      if (others == 0 && tries_alone++ == most_tries) throw;
    }
    do {
      std::this_thread::sleep_for(std::chrono::seconds(1));
      keep(nullptr);
    } while (others > 0 && *held_ >= others);
  }
}

std::shared_ptr<const IndexedProblem> InstanceCache::get(int instance, bool with_matrix) {
  Slot& slot = slots_[instance];
  const std::lock_guard lock(slot.mutex);
  std::shared_ptr<const IndexedProblem> prepared = slot.prepared.lock();
  // Points are quick to read again, and then their matrix gets the same wait for memory as any.
  if (prepared && with_matrix && !prepared->problem.has_matrix() && !slot.has_made_matrix)
    prepared.reset();
  if (!prepared) {
    slot.prepared = prepared = prepare(instance, with_matrix);
    slot.has_made_matrix = with_matrix;
  }
  keep(prepared);
  return prepared;
}

}  // namespace uflab

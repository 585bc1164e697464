#include "harness/plan/instance_cache.hpp"

#include "harness/plan/instance_rows.hpp"
#include "support/clocks.hpp"
#include "support/error.hpp"

namespace uflab {

InstanceCache::InstanceCache(const std::vector<InstanceRow>& instances, OnPrepared on_prepared)
    : instances_(instances), on_prepared_(std::move(on_prepared)), slots_(instances.size()) {}

void InstanceCache::keep(std::shared_ptr<const IndexedProblem> prepared) {
  const std::lock_guard lock(latest_mutex_);
  latest_.swap(prepared);
}

std::shared_ptr<const IndexedProblem> InstanceCache::get(int instance) {
  Slot& slot = slots_[instance];
  const std::lock_guard lock(slot.mutex);
  if (slot.failure) std::rethrow_exception(slot.failure);
  std::shared_ptr<const IndexedProblem> prepared = slot.prepared.lock();
  if (!prepared) {
    keep(nullptr);  // Make room first.
    const InstanceRow& row = instances_[instance];
    const Stopwatch clock;
    try {
      ScaledProblem problem = load_instance(row);
      if (to_hex(problem.fingerprint()) != row.fingerprint)
        throw InputError("{} has changed since the job started", row.path);
      slot.prepared = prepared = std::make_shared<const IndexedProblem>(std::move(problem));
    } catch (const std::exception&) {
      slot.failure = std::current_exception();
      throw;
    }
    on_prepared_(instance, clock.seconds());
  }
  keep(prepared);
  return prepared;
}

}  // namespace uflab

#include "results/store/reference_cost.hpp"

namespace uflab {

bool stopped_at_target(const RunRow& run, double tolerance) {
  return run.proven_optimal == 0 && run.cost <= run.target + tolerance;
}

bool ReferenceCost::is_stale(const RunRow& run) const {
  return is_known() && stopped_at_target(run, tolerance) && !is_hit(run.target) &&
         !is_hit(run.cost);
}

std::vector<ReferenceCost> reference_costs(const Results& results) {
  std::vector<double> best_found(results.instances.size(), not_a_number);
  std::vector<double> proven = best_found;
  for (const RunRow& run : results.records.runs) {
    if (!std::isfinite(run.cost)) continue;
    best_found[run.instance] = std::fmin(best_found[run.instance], run.cost);
    if (run.proven_optimal != 0) proven[run.instance] = std::fmin(proven[run.instance], run.cost);
  }

  std::vector<ReferenceCost> all(results.instances.size());
  for (std::size_t number = 0; number < all.size(); ++number) {
    const InstanceRow& instance = results.instances[number];
    ReferenceCost& reference = all[number];
    const double least = std::fmin(instance.reference, best_found[number]);
    // The cap keeps coarse integer costs from hiding a difference that a table could show.
    reference.tolerance = std::fmin(instance.tolerance, 1e-9 * std::abs(least));
    reference.value = best_found[number];
    if (instance.reference_kind != "none") {
      reference.value = instance.reference;
      reference.kind = instance.reference_kind;
    }
    // A user's algorithm may claim a false optimum, so a cheaper known solution overrules it.
    if (proven[number] <= least + reference.tolerance) {
      reference.value = std::fmin(instance.reference, proven[number]);
      reference.kind = "optimal";
    }
  }
  return all;
}

}  // namespace uflab

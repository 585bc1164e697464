#include "results/store/yardstick.hpp"

#include <algorithm>

namespace uflab {

double Yardstick::gap(double cost) const { return gap_percent(judged(cost), reference); }

bool stopped_at_target(const RunRow& run, double tolerance) {
  return run.proven_optimal == 0 && run.cost <= run.target + tolerance;
}

bool Yardstick::is_stale(const RunRow& run) const {
  return is_known() && stopped_at_target(run, tolerance) && !is_hit(run.target) &&
         !is_hit(run.cost);
}

std::vector<Yardstick> yardsticks(const Results& results) {
  std::vector<double> best_found(results.instances.size(), not_a_number);
  std::vector<double> proven = best_found;
  for (const RunRow& run : results.records.runs) {
    if (!std::isfinite(run.cost)) continue;
    best_found[run.instance] = std::fmin(best_found[run.instance], run.cost);
    if (run.proven_optimal != 0) proven[run.instance] = std::fmin(proven[run.instance], run.cost);
  }

  std::vector<Yardstick> all(results.instances.size());
  for (std::size_t number = 0; number < all.size(); ++number) {
    const InstanceRow& instance = results.instances[number];
    Yardstick& yardstick = all[number];
    const double least = std::fmin(instance.reference, best_found[number]);
    // However coarse the integer costs are, a difference that a table could show is a difference.
    yardstick.tolerance = std::fmin(instance.tolerance, 1e-9 * std::abs(least));
    yardstick.reference = best_found[number];
    if (instance.reference_kind != "none") {
      yardstick.reference = instance.reference;
      yardstick.kind = instance.reference_kind;
    }
    // A user's bound can be wrong, and any cheaper solution shows that.
    if (proven[number] <= least + yardstick.tolerance) {
      yardstick.reference = std::fmin(instance.reference, proven[number]);
      yardstick.kind = "optimal";
    }
  }
  return all;
}

}  // namespace uflab

#pragma once

#include <cmath>

#include "results/records/results.hpp"

namespace uflab {

/// The cost that the runs on one instance are measured against. Every hit and gap comes from here.
struct ReferenceCost {
  double value = not_a_number;
  /// "optimal", "best-known", or "best-found" where only the runs themselves give a value.
  std::string kind = "best-found";
  double tolerance = 0;

  bool is_known() const { return kind != "best-found"; }
  /// Returns the reference for a cost within the tolerance of it, and any other cost unchanged.
  double snapped(double cost) const { return std::abs(cost - value) <= tolerance ? value : cost; }
  bool is_hit(double cost) const { return snapped(cost) <= value; }
  double gap(double cost) const { return gap_percent(snapped(cost), value); }

  /// Whether the run stopped at a target that this reference has beaten since.
  bool is_stale(const RunRow& run) const;
};

/// One for each instance: its stored reference or an optimum that a run proved, whichever is lower.
std::vector<ReferenceCost> reference_costs(const Results& results);

/// Whether `stop_at_reference` ended the run.
bool stopped_at_target(const RunRow& run, double tolerance);

}  // namespace uflab

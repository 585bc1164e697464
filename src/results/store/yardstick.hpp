#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "results/records/results.hpp"

namespace uflab {

/// What the runs on one instance are measured against. Every hit and gap comes from here.
struct Yardstick {
  double reference = not_a_number;
  /// "optimal", "best-known", or "best-found" where only the runs themselves give a value.
  std::string kind = "best-found";
  double tolerance = 0;

  bool is_known() const { return kind != "best-found"; }
  /// The reference itself for a cost that differs from it only by the input's last digits.
  double judged(double cost) const {
    return std::abs(cost - reference) <= tolerance ? reference : cost;
  }
  bool is_hit(double cost) const { return judged(cost) <= reference; }
  double gap(double cost) const;

  /// Whether the run ended at a target that is no longer good enough.
  bool is_stale(const RunRow& run) const;
};

/// One for each instance: its reference value or a proof among its runs, whichever is lower.
std::vector<Yardstick> yardsticks(const Results& results);

/// Whether `stop_at_reference` ended the run.
bool stopped_at_target(const RunRow& run, double tolerance);

}  // namespace uflab

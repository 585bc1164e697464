#pragma once

#include <cstdint>

#include "results/records/results.hpp"

namespace uflab {

/// What becomes of the grids, in which shards store the plan of their whole experiment.
enum class PlanScope : std::uint8_t {
  /// They are turned into a row of the plan for every pair.
  whole,
  /// They stay, and only the pairs that have runs or failures get a row.
  as_stored
};

/// Leaves the rows of merged plans that still count, each once. The runs must be sorted.
void settle_plan(Results& merged, PlanScope scope);

}  // namespace uflab

#pragma once

#include <cstdint>
#include <vector>

#include "solver/evaluate/cost_index.hpp"
#include "solver/evaluate/neighbourhood.hpp"
#include "uflab/algorithm.hpp"

namespace uflab {

/// For costs with little structure. It always makes the cheapest flip that isn't tabu, uphill too,
/// and replaces half of its open sites when it has stopped improving.
class TabuWalk {
 public:
  TabuWalk(RunContext& context, Neighbourhood start);

  /// Searches for about this much work, and returns how much it did.
  double run(double work);

 private:
  void step();
  void shake();

  RunContext& context_;
  Neighbourhood solution_;
  std::vector<std::int64_t> tabu_until_;
  std::int64_t now_ = 0;
  /// The lowest cost since the last shake, and when it was reached.
  Cost record_ = infinite_cost;
  std::int64_t record_at_ = 0;
};

}  // namespace uflab

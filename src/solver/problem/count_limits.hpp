#pragma once

#include <cstddef>
#include <utility>

#include "uflab/instance.hpp"

namespace uflab {

/// The fewest and the most sites that a search may open.
struct CountLimits {
  int least = 1;
  int most = 1;

  bool allow(std::size_t count) const {
    return std::cmp_greater_equal(count, least) && std::cmp_less_equal(count, most);
  }
  /// False if any solution of an instance with this many sites will do.
  bool restrict(int sites) const { return least > 1 || most < sites; }
};

inline CountLimits count_limits(const Instance& instance) {
  return {instance.min_count(), instance.max_count()};
}

}  // namespace uflab

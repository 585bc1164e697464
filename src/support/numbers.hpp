#pragma once

#include <cmath>
#include <limits>

namespace uflab {

inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

/// How far a cost is above a reference value, in percent. It is infinite above a reference of 0.
inline double gap_percent(double cost, double reference) {
  if (cost == reference) return 0;
  return reference > 0 ? 100 * (cost - reference) / reference : HUGE_VAL;
}

}  // namespace uflab

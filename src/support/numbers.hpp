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

/// Rounds to significant digits, so that 7 times 0.1 is 0.7 and not 0.7000000000000001.
inline double to_digits(double value, int digits) {
  double least = 1;
  while (--digits > 0) least *= 10;
  double power = 1;
  while (value * power < least && power < 1e22) power *= 10;
  return value * power < least || value >= 10 * least ? value : std::rint(value * power) / power;
}

}  // namespace uflab

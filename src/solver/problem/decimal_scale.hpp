#pragma once

#include <cmath>

namespace uflab {

/// Multiplies by 10^decimals, and back.
class DecimalScale {
 public:
  explicit DecimalScale(int decimals = 0) : decimals_(decimals) {
    for (int k = std::abs(decimals); k > 0; --k) power_ *= 10;
  }

  /// The most decimals, up to `most`, that keep `total` within `room`.
  static int decimals_within(double total, double room, int most) {
    while (DecimalScale(most).up(total) > room) --most;
    return most;
  }

  int decimals() const { return decimals_; }
  double up(double value) const { return decimals_ < 0 ? value / power_ : value * power_; }
  double down(double value) const { return decimals_ < 0 ? value * power_ : value / power_; }
  double round_up(double value) const { return std::rint(up(value)); }
  double round(double value) const { return down(round_up(value)); }

 private:
  int decimals_;
  double power_ = 1;
};

/// 10^22 is the largest power of ten that a double holds exactly.
inline constexpr int max_exact_decimals = 22;

}  // namespace uflab

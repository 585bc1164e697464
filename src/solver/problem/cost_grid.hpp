#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "solver/problem/input_costs.hpp"
#include "uflab/instance.hpp"

namespace uflab {

/// Multiplies by 10^decimals, and back.
class DecimalScale {
 public:
  explicit DecimalScale(int decimals = 0) : negative_(decimals < 0) {
    for (int k = std::abs(decimals); k > 0; --k) power_ *= 10;
  }

  /// The most decimals, up to `most`, that keep `total` within `room`.
  static int decimals_within(double total, double room, int most) {
    while (DecimalScale(most).up(total) > room) --most;
    return most;
  }

  double up(double value) const { return negative_ ? value / power_ : value * power_; }
  double down(double value) const { return negative_ ? value * power_ : value / power_; }
  double round_up(double value) const { return std::rint(up(value)); }
  double round(double value) const { return down(round_up(value)); }

 private:
  bool negative_;
  double power_ = 1;
};

/// 10^22 is the largest power of ten that a double holds exactly.
inline constexpr int max_exact_decimals = 22;

/// How an input's costs become whole numbers.
struct CostGrid {
  DecimalScale scale;
  bool rounded = false;
  /// Costs above this count as "can't be used".
  double ceiling = 0;
  Cost forbidden = infinite_cost;
};

/// If all of a customer's costs stand for infinity, the optimum would include one as a real cost.
/// This throws InputError for such a customer, or adds a notice where there is doubt.
void check_huge_costs(const std::vector<double>& fixed, const std::vector<double>& service,
                      const std::vector<std::string>& customer_names, const std::string& place,
                      std::vector<std::string>& notices);

/// The coarsest grid that holds every cost, or else the finest on which every sum fits. Throws
/// InputError, naming `source`, if a customer can't be served.
CostGrid choose_grid(const InputCosts& input, const std::string& source, int threads,
                     std::vector<std::string>& notices);

}  // namespace uflab

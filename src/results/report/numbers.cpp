#include "results/report/numbers.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include <fmt/format.h>

namespace uflab {
namespace {

// A decimal half has no exact double, and a mean may be a few more bits off.
bool is_half(double value, int decimals) {
  const std::string longer = fmt::format("{:.{}f}", value, decimals + 1);
  double half = 0;
  std::from_chars(longer.data(), longer.data() + longer.size(), half);
  return longer.ends_with('5') && std::abs(half - value) <= 1e-15 * std::abs(value);
}

// Never fewer decimals than asked, and more where a small gap would be 0.00.
std::string significant(double value, int digits, int least_decimals) {
  if (value == 0 || !std::isfinite(value)) return fixed_text(value, least_decimals);
  const int magnitude = static_cast<int>(std::floor(std::log10(std::abs(value))));
  if (magnitude < -7 || magnitude > 14) return fmt::format("{:.{}e}", value, digits - 1);
  return fixed_text(value, std::max(least_decimals, digits - 1 - magnitude));
}

}  // namespace

std::string fixed_text(double value, int decimals) {
  if (std::isnan(value)) return "-";
  if (is_half(value, decimals)) value += std::copysign(std::pow(10, -decimals) / 4, value);
  return fmt::format("{:.{}f}", value, decimals);
}

std::string gap_text(double percent) { return significant(percent, 1, 2); }
std::string rate_text(double share) { return fixed_text(share, 2); }
std::string seconds_text(double seconds) { return significant(seconds, 2, 0); }
std::string deviation_text(double deviation) { return significant(deviation, 2, 2); }

std::string cost_text(double cost) {
  return cost >= 100 && cost < 1e15 ? fixed_text(cost, 2) : significant(cost, 6, 2);
}

}  // namespace uflab

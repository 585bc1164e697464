#include "results/report/numbers.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace uflab {
namespace {

// A value such as 0.975 has no exact double, and a mean may be a few more bits off, so a value that
// is very near a half counts as one.
bool is_half(double value, int decimals) {
  const std::string longer = fmt::format("{:.{}f}", value, decimals + 1);
  double half = 0;
  std::from_chars(longer.data(), longer.data() + longer.size(), half);
  return longer.ends_with('5') && std::abs(half - value) <= 1e-15 * std::abs(value);
}

}  // namespace

const nlohmann::json& table_rules() {
  static const nlohmann::json rules = nlohmann::json::parse(
#include "tables_json.inc"
  );
  return rules;
}

std::string fixed_text(double value, int decimals) {
  if (std::isnan(value)) return "-";
  if (is_half(value, decimals)) value += std::copysign(std::pow(10, -decimals) / 4, value);
  return fmt::format("{:.{}f}", value, decimals);
}

std::string number_text(double value, const std::string& kind, Decimals asked) {
  const nlohmann::json& rule = table_rules().at("numbers").at(kind);
  const int digits = rule.at("digits");
  int decimals = rule.at("decimals");
  if (asked && !rule.contains("exact")) {
    if (!rule.contains("at_least")) return fixed_text(value, *asked);
    decimals = std::max(decimals, *asked);
  }
  if (rule.contains("exponent") && value < std::pow(10, -decimals))
    return fmt::format("{:.1e}", value);
  if (digits == 0 || value == 0 || !std::isfinite(value)) return fixed_text(value, decimals);
  const int magnitude = static_cast<int>(std::floor(std::log10(std::abs(value))));
  if (magnitude < -7 || magnitude > 14) return fmt::format("{:.{}e}", value, digits - 1);
  if (value >= rule.value("digits_below", HUGE_VAL)) return fixed_text(value, decimals);
  return fixed_text(value, std::max(decimals, digits - 1 - magnitude));
}

}  // namespace uflab

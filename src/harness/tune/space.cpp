#include "harness/tune/space.hpp"

#include <cmath>

#include "harness/user_code/external.hpp"

namespace uflab {
namespace {

bool can_be_left_out(const AlgorithmTable& table, const std::string& key) {
  return !table.external || table.external->optional_keywords.contains(key);
}

Value value_at(const Setting& setting, double coordinate) {
  if (!setting.is_range) return setting.values.at(static_cast<std::size_t>(coordinate));
  if (std::holds_alternative<double>(setting.values[0])) return coordinate;
  return std::int64_t{std::llround(coordinate)};
}

double middle_of(const Setting& range) {
  const double from = as_number(range.values[0]).value_or(0);
  const double to = as_number(range.values[1]).value_or(0);
  const double middle = range.is_logarithmic ? std::sqrt(from * to) : (from + to) / 2;
  // The value goes into a label, so it keeps only enough digits to tell it from the ends.
  const double scale = std::pow(10, 2 - std::floor(std::log10(middle - from)));
  return std::isfinite(scale) && scale >= 1 ? std::round(middle * scale) / scale : middle;
}

}  // namespace

std::optional<Value> default_of(const AlgorithmTable& table, const std::string& key) {
  if (!table.external) return find_parameter(*table.algorithm, key).default_value;
  const auto found = table.external->keywords.find(key);
  return found != table.external->keywords.end() ? found->second : std::nullopt;
}

Space::Space(const AlgorithmTable& table) : table_(table) {
  for (Setting setting : table.settings) {
    if (setting.values.size() == 1) continue;
    // Only the function's default tells that a range from 0 to 1 isn't of whole numbers.
    const std::optional<Value> own = default_of(table, setting.key);
    if (setting.is_range && own && std::holds_alternative<double>(*own)) {
      for (Value& end : setting.values) end = as_number(end).value_or(0);
    }
    tuned_.push_back(std::move(setting));
  }
}

std::map<std::string, Value> Space::fixed_values() const {
  std::map<std::string, Value> values;
  for (const Setting& setting : table_.settings) {
    if (setting.values.size() == 1) values[setting.key] = setting.values[0];
  }
  return values;
}

Candidate Space::at(const Point& point) const {
  std::map<std::string, Value> values = fixed_values();
  for (std::size_t k = 0; k < tuned_.size(); ++k)
    values[tuned_[k].key] = value_at(tuned_[k], point.at(k));
  return {values, make_row(table_, values)};
}

Candidate Space::baseline() const {
  std::map<std::string, Value> values = fixed_values();
  for (const Setting& setting : tuned_) {
    if (given_.contains(setting.key)) {
      values[setting.key] = given_.at(setting.key);
    } else if (!can_be_left_out(table_, setting.key)) {
      values[setting.key] = value_at(setting, setting.is_range ? middle_of(setting) : 0);
    }
  }
  AlgorithmTable plain = table_;
  std::erase_if(plain.settings,
                [&](const Setting& setting) { return !values.contains(setting.key); });
  return {values, make_row(plain, values)};
}

}  // namespace uflab

#pragma once

// A parameter's value as JSON, and back.

#include <optional>

#include <nlohmann/json.hpp>

#include "support/structured_value.hpp"

namespace uflab {

inline nlohmann::json json_of(const Value& value) {
  if (const std::optional<std::string> json = structure_in(value))
    return nlohmann::json::parse(*json);
  return std::visit([](const auto& item) { return nlohmann::json(item); }, value);
}

/// Returns nothing for null.
inline std::optional<Value> value_of(const nlohmann::json& json) {
  if (json.is_boolean()) return json.get<bool>();
  if (json.is_number_integer()) return json.get<std::int64_t>();
  if (json.is_number()) return json.get<double>();
  if (json.is_null()) return std::nullopt;
  if (json.is_string() && !structure_in(json.get<std::string>())) return json.get<std::string>();
  return structured_value(json.dump());
}

}  // namespace uflab

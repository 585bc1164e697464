#pragma once

// A parameter's value as JSON, and back.

#include <optional>

#include <nlohmann/json.hpp>

#include "uflab/parameters.hpp"

namespace uflab {

inline nlohmann::json json_of(const Value& value) {
  return std::visit([](const auto& item) { return nlohmann::json(item); }, value);
}

/// Returns nothing for null, a list or an object.
inline std::optional<Value> value_of(const nlohmann::json& json) {
  if (json.is_boolean()) return json.get<bool>();
  if (json.is_number_integer()) return json.get<std::int64_t>();
  if (json.is_number()) return json.get<double>();
  if (json.is_string()) return json.get<std::string>();
  return std::nullopt;
}

}  // namespace uflab

#pragma once

#include <string>

#include <nlohmann/json.hpp>

namespace uflab {

/// Puts a replacement character for any byte of a name that isn't UTF-8.
inline std::string json_text(const nlohmann::ordered_json& json) {
  return json.dump(-1, ' ', false, nlohmann::ordered_json::error_handler_t::replace);
}

}  // namespace uflab

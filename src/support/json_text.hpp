#pragma once

#include <string>

namespace uflab {

/// One of nlohmann's JSON values as text, on one line unless it is to have an `indent`. A byte of a
/// name that isn't UTF-8 becomes a replacement character.
template <typename Json>
std::string json_text(const Json& json, int indent = -1) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

}  // namespace uflab

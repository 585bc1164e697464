#pragma once

// A parameter of a Python function or a program may be a list or a table. The public `Value` has no
// such alternative, and adding one would break users' code that visits it. So these travel as JSON
// text behind a control character, which no text in a configuration may hold.

#include <optional>
#include <string>

#include "uflab/parameters.hpp"

namespace uflab {

inline constexpr char structure_mark = '\x1F';

inline Value structured_value(const std::string& json) { return structure_mark + json; }

/// The JSON of a list or a table, or nothing for any other value.
inline std::optional<std::string> structure_in(const Value& value) {
  const auto* text = std::get_if<std::string>(&value);
  if (text == nullptr || !text->starts_with(structure_mark)) return std::nullopt;
  return text->substr(1);
}

}  // namespace uflab

#pragma once

#include <cmath>
#include <iterator>
#include <string>
#include <type_traits>

#include <fmt/format.h>

#include "support/strings.hpp"

namespace uflab {

/// Appends a cell and a comma. NaN is an empty cell, and other numbers read back exactly.
template <typename Type>
void append_cell(std::string& line, const Type& value) {
  if constexpr (std::is_convertible_v<Type, std::string_view>) {
    line += csv_text(value);
  } else if (!std::isnan(value)) {
    fmt::format_to(std::back_inserter(line), "{}", value);
  }
  line += ',';
}

inline void end_line(std::string& line) { line.back() = '\n'; }

}  // namespace uflab

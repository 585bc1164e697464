#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "io/formats/words.hpp"
#include "support/error.hpp"

namespace uflab {

class OtherLayout : public InputError {
 public:
  using InputError::InputError;
};

/// Several layouts have exactly as many numbers as the OR-Library format. Throws OtherLayout if the
/// line breaks among these, which follow the size, show another one, and adds a notice if they
/// leave it open.
void check_line_breaks(Words numbers, std::int64_t sites, std::int64_t customers,
                       const std::string& source, std::vector<std::string>& notices);

}  // namespace uflab

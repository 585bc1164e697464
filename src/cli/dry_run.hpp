#pragma once

#include <string>

#include "io/formats/reading.hpp"

namespace uflab {

/// Prints each table's roles and first values, the instance's size, and the memory that a search
/// needs. If the instance is refused, it prints as much as is known, and throws.
void show_reading(const std::string& path, const Reading& reading, int threads);

}  // namespace uflab

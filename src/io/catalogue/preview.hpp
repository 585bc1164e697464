#pragma once

// Quick judgements from a file's name and first lines, without building its matrix of costs.

#include <filesystem>
#include <optional>
#include <string>

#include "io/formats/formats.hpp"

namespace uflab {

/// Says why a file isn't an instance. Returns nothing if it may be one, even a broken one.
std::optional<std::string> why_stray(const std::filesystem::path& file, const Reading& reading);

/// The size is exact if the file states it or lists places, and otherwise rough. Never throws.
Size guess_size(const std::string& path, const Reading& reading);

}  // namespace uflab

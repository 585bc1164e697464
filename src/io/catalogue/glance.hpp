#pragma once

// What a file's name and start tell, without building its instance.

#include <filesystem>
#include <optional>
#include <string>

#include "io/formats/formats.hpp"

namespace uflab {

/// Why a file among instances is none. Nothing if it may be one, if only a broken one.
std::optional<std::string> why_stray(const std::filesystem::path& file, const Reading& reading);

/// Exact where the file states it or lists places, and otherwise rough. It throws nothing.
Size guess_size(const std::string& path, const Reading& reading);

}  // namespace uflab

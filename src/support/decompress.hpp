#pragma once

#include <cstddef>
#include <filesystem>
#include <limits>
#include <string>

namespace uflab {

/// A file's bytes, unpacked if it is gzip or bzip2: all, or at least the first `enough`. Throws
/// InputError, also if they would be over 200 times the packed size and over 256 MiB.
std::string read_decompressed(const std::filesystem::path& path,
                              std::size_t enough = std::numeric_limits<std::size_t>::max());

}  // namespace uflab

#pragma once

#include <filesystem>
#include <set>
#include <string_view>

#include "support/files.hpp"

namespace uflab {

/// The files of a zip archive, which are gathered in a temporary folder. A `name` is a relative
/// path in the archive. Adding one twice throws InputError, unless the bytes are the same.
class Archive {
 public:
  Archive() : folder_(temporary_folder()) {}

  std::filesystem::path place_of(const std::filesystem::path& name) const;

  void add(const std::filesystem::path& name, std::string_view bytes, bool is_executable = false);
  void copy(const std::filesystem::path& name, const std::filesystem::path& file);

  /// Writes the zip file whole or not at all.
  void write(const std::filesystem::path& path) const;

 private:
  TemporaryFolder folder_;
  std::set<std::filesystem::path> added_;
};

bool is_executable_file(const std::filesystem::path& file);

}  // namespace uflab

#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace uflab {

std::string host_name();

/// A word that no other call returns, on any host. Later calls sort later.
std::string unique_name();

/// True if the process that made this unique name ran on this host, and is gone.
bool has_ended(const std::string& name);

/// The file that a symbolic link leads to, which needn't exist, or else the path itself.
std::filesystem::path follow_links(std::filesystem::path path);

/// The folder's absolute path, without links and without a slash at its end.
std::filesystem::path real_folder(const std::filesystem::path& folder);

/// A file's bytes as they are. Throws InputError.
std::string read_bytes(const std::filesystem::path& path);

/// Writes the content into an empty file. It may be called again, and throws std::system_error.
using FillFile = std::function<void(const std::filesystem::path&)>;

/// Fills a temporary file, syncs it and renames it, so that `path` is whole or untouched whatever
/// happens. It creates the folder, and copies the permissions of the file `model` if that exists.
/// Throws std::system_error.
void make_file(const std::filesystem::path& path, const std::filesystem::path& model,
               const FillFile& fill);

/// Replaces a file as `make_file` does. Its permissions stay, and so does a symbolic link to it. A
/// pipe, a device or /dev/stdout is written to instead.
void write_file(const std::filesystem::path& path, std::string_view bytes);

/// Renames `from` unless `to` exists. False if it does, or if `from` is gone.
bool rename_if_absent(const std::filesystem::path& from, const std::filesystem::path& to);

/// Makes the renames within a folder survive a crash of the machine.
void sync_folder(const std::filesystem::path& folder);

/// Deletes what killed processes left of their `make_file` calls in a folder.
void remove_abandoned_writes(const std::filesystem::path& folder);

/// Creates a folder for output, and throws InputError unless files can be made in it.
void require_writable_folder(const std::filesystem::path& folder);

/// The pattern that matches this path alone.
std::string glob_escaped(const std::filesystem::path& path);

/// What a shell's pattern matches, from a folder whose own name is no pattern.
std::vector<std::filesystem::path> glob_matches(const std::string& pattern,
                                                const std::filesystem::path& folder);

/// Returns $TMPDIR, or else /tmp. Throws InputError if $TMPDIR is no folder.
std::filesystem::path temporary_folder();

/// A new hidden folder, which is deleted with all that it holds.
class TemporaryFolder {
 public:
  explicit TemporaryFolder(const std::filesystem::path& parent);
  ~TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;

  const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

}  // namespace uflab

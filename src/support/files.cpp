#include "support/files.hpp"

#include <fcntl.h>
#include <glob.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <system_error>

#include "support/error.hpp"

namespace uflab {
namespace fs = std::filesystem;
namespace {

constexpr std::string_view temporary_suffix = ".tmp";

fs::path folder_of(const fs::path& path) {
  return path.has_parent_path() ? path.parent_path() : ".";
}

// Returns 0 or the error number.
int write_and_sync(const fs::path& path, std::string_view bytes) {
  const int file = open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (file < 0) return errno;
  int error = 0;
  while (error == 0 && !bytes.empty()) {
    const ssize_t written = write(file, bytes.data(), bytes.size());
    if (written >= 0) bytes.remove_prefix(written);
    if (written < 0 && errno != EINTR) error = errno;
  }
  if (error == 0 && fsync(file) != 0 && errno != EINVAL) error = errno;
  if (close(file) != 0 && error == 0) error = errno;
  return error;
}

}  // namespace

std::string host_name() {
  std::array<char, 256> name{};
  gethostname(name.data(), name.size() - 1);
  return name.data();
}

std::string unique_name() {
  static std::atomic<int> calls = 0;
  const auto now = std::chrono::duration_cast<std::chrono::microseconds>(
      std::chrono::system_clock::now().time_since_epoch());
  return fmt::format("{}-{}-{}-{}", now.count(), host_name(), getpid(), calls++);
}

bool has_ended(const std::string& name) {
  const std::string host = "-" + host_name() + "-";
  const std::size_t at = name.find(host);
  if (at == std::string::npos) return false;
  const int process = std::atoi(name.c_str() + at + host.size());
  return process > 0 && kill(process, 0) != 0 && errno == ESRCH;
}

void write_file(const fs::path& path, std::string_view bytes) {
  const fs::path folder = folder_of(path);
  int error = ENOENT;
  // Another job may tidy the folder away in between.
  for (int attempt = 0; attempt < 10 && error == ENOENT; ++attempt) {
    std::error_code folder_error;
    fs::create_directories(folder, folder_error);
    const fs::path temporary = folder / (unique_name() + std::string(temporary_suffix));
    error = write_and_sync(temporary, bytes);
    if (error == 0 && std::rename(temporary.c_str(), path.c_str()) != 0) error = errno;
    if (error != 0) unlink(temporary.c_str());
    if (error == ENOENT && folder_error && folder_error.value() != EEXIST) {
      error = folder_error.value();
    }
  }
  if (error != 0) {
    throw std::system_error(error, std::generic_category(), "can't write " + path.string());
  }
  sync_folder(folder);
}

bool rename_if_absent(const fs::path& from, const fs::path& to) {
  const auto lost_race = [] { return errno == EEXIST || errno == ENOENT; };
  if (link(from.c_str(), to.c_str()) == 0) {
    sync_folder(folder_of(to));
    unlink(from.c_str());
    return true;
  }
  if (lost_race()) return false;
    // This file system has no hard links.
#ifdef RENAME_NOREPLACE
  if (renameat2(AT_FDCWD, from.c_str(), AT_FDCWD, to.c_str(), RENAME_NOREPLACE) == 0) return true;
  if (lost_race()) return false;
#endif
  if (fs::exists(to)) return false;
  fs::rename(from, to);
  return true;
}

void sync_folder(const fs::path& folder) {
  const int handle = open(folder.c_str(), O_RDONLY | O_CLOEXEC);
  if (handle < 0) return;
  fsync(handle);  // Not every file system can.
  close(handle);
}

void remove_abandoned_writes(const fs::path& folder) {
  std::error_code error;
  for (const auto& entry : fs::directory_iterator(folder, error)) {
    if (entry.path().extension() != temporary_suffix) continue;
    const auto written = entry.last_write_time(error);
    const bool old = !error && fs::file_time_type::clock::now() - written > std::chrono::minutes(1);
    if (old || has_ended(entry.path().filename())) fs::remove(entry, error);
  }
}

void require_writable_folder(const fs::path& folder) {
  const fs::path target = folder.empty() ? "." : folder;
  std::error_code error;
  fs::create_directories(target, error);
  if (!error) {
    const fs::path probe = target / (unique_name() + std::string(temporary_suffix));
    error.assign(write_and_sync(probe, ""), std::generic_category());
    unlink(probe.c_str());
  }
  if (error) throw InputError("can't write in {}: {}", target.string(), error.message());
}

std::vector<fs::path> glob_matches(const std::string& pattern, const fs::path& folder) {
  std::string literal_folder;
  for (const char letter : folder.native()) {
    if (std::string_view("*?[\\").find(letter) != std::string_view::npos) literal_folder += '\\';
    literal_folder += letter;
  }
  std::vector<fs::path> paths;
  glob_t matches{};
  if (glob((fs::path(literal_folder) / pattern).c_str(), 0, nullptr, &matches) == 0) {
    paths.assign(matches.gl_pathv, matches.gl_pathv + matches.gl_pathc);
  }
  globfree(&matches);
  return paths;
}

TemporaryFolder::TemporaryFolder(const fs::path& parent) : path_(parent / ("." + unique_name())) {
  fs::create_directories(path_);
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code error;
  fs::remove_all(path_, error);
}

}  // namespace uflab

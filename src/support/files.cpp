#include "support/files.hpp"

#include <fcntl.h>
#include <glob.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <sstream>
#include <system_error>
#include <tuple>

#include "support/descriptor.hpp"
#include "support/error.hpp"

namespace uflab {
namespace fs = std::filesystem;
namespace {

constexpr std::string_view temporary_suffix = ".tmp";

fs::path folder_of(const fs::path& path) {
  return path.has_parent_path() ? path.parent_path() : ".";
}

void write_all(const Descriptor& file, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write(file.number(), bytes.data(), bytes.size());
    if (written < 0 && errno == EINTR) continue;
    require_success(written, "");
    bytes.remove_prefix(written);
  }
}

void fill_and_rename(const fs::path& temporary, const fs::path& path, const fs::path& model,
                     const FillFile& fill) {
  struct stat old {};
  const bool has_model = stat(model.c_str(), &old) == 0;
  // Nobody whom the model keeps out may open the file while it is being written.
  const Descriptor file(
      open(temporary.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, has_model ? 0600 : 0666),
      "");
  fill(temporary);
  if (has_model) {
    // Neither call is allowed on every file system, and the content matters more.
    std::ignore = fchown(file.number(), -1, old.st_gid);
    fchmod(file.number(), old.st_mode & 0777);
  }
  if (fsync(file.number()) != 0 && errno != EINVAL) require_success(-1, "");
  require_success(std::rename(temporary.c_str(), path.c_str()), "");
}

// /dev/stdout leads to a link in /proc, and from there to a log that must not be replaced.
bool is_open_stream(fs::path path) {
  std::error_code error;
  for (int hops = 0; hops < 40 && fs::is_symlink(path, error); ++hops) {
    if (fs::canonical(folder_of(path), error).string().starts_with("/proc/")) return true;
    path = path.parent_path() / fs::read_symlink(path, error);
  }
  return false;
}

// Opening a pipe that nobody reads fails, where it would otherwise wait for ever.
void write_in_place(const fs::path& path, std::string_view bytes) {
  const Descriptor file(open(path.c_str(), O_WRONLY | O_APPEND | O_NONBLOCK | O_NOCTTY | O_CLOEXEC),
                        "");
  fcntl(file.number(), F_SETFL, O_APPEND);
  write_all(file, bytes);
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
  // A host's name may have dashes itself, so the other fields are cut off from both ends.
  const std::size_t time_end = name.find('-');
  const std::size_t count_start = name.rfind('-');
  if (time_end == count_start) return false;
  const std::size_t process_start = name.rfind('-', count_start - 1);
  if (name.substr(time_end, process_start - time_end) != "-" + host_name()) return false;
  const int process = std::atoi(name.c_str() + process_start + 1);
  return process > 0 && kill(process, 0) != 0 && errno == ESRCH;
}

fs::path follow_links(fs::path path) {
  std::error_code error;
  for (int hops = 0; hops < 40 && fs::is_symlink(path, error); ++hops)
    path = path.parent_path() / fs::read_symlink(path);
  return path;
}

fs::path real_folder(const fs::path& folder) {
  const fs::path path = fs::weakly_canonical(fs::current_path() / folder);
  return path.has_filename() ? path : path.parent_path();
}

std::string read_bytes(const fs::path& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) throw InputError("can't read {}: {}", path.string(), std::strerror(errno));
  std::ostringstream bytes;
  bytes << file.rdbuf();
  return bytes.str();
}

void make_file(const fs::path& path, const fs::path& model, const FillFile& fill) {
  const fs::path folder = folder_of(path);
  for (int attempt = 1;; ++attempt) {
    std::error_code folder_error;
    fs::create_directories(folder, folder_error);
    const fs::path temporary = folder / (unique_name() + std::string(temporary_suffix));
    try {
      fill_and_rename(temporary, path, model, fill);
      return sync_folder(folder);
    } catch (const std::system_error& error) {
      unlink(temporary.c_str());
      // Another job may tidy the folder away in between.
      const bool folder_is_gone = error.code() == std::errc::no_such_file_or_directory;
      if (folder_is_gone && attempt < 10) continue;
      throw std::system_error(folder_is_gone && folder_error ? folder_error : error.code(),
                              "can't write " + path.string());
    } catch (const std::exception&) {
      unlink(temporary.c_str());
      throw;
    }
  }
}

void write_file(const fs::path& path, std::string_view bytes) {
  if (std::error_code ignored; !fs::is_other(path, ignored) && !is_open_stream(path)) {
    return make_file(follow_links(path), path, [&](const fs::path& temporary) {
      write_all({open(temporary.c_str(), O_WRONLY | O_CLOEXEC), ""}, bytes);
    });
  }
  try {
    write_in_place(path, bytes);
  } catch (const std::system_error& error) {
    throw std::system_error(error.code(), "can't write " + path.string());
  }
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
    const int file = open(probe.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (file < 0 || close(file) != 0) error.assign(errno, std::generic_category());
    unlink(probe.c_str());
  }
  if (error) throw InputError("can't write in {}: {}", target.string(), error.message());
}

std::string glob_escaped(const fs::path& path) {
  std::string pattern;
  for (const char letter : path.native()) {
    if (std::string_view("*?[\\").find(letter) != std::string_view::npos) pattern += '\\';
    pattern += letter;
  }
  return pattern;
}

std::vector<fs::path> glob_matches(const std::string& pattern, const fs::path& folder) {
  std::vector<fs::path> paths;
  glob_t matches{};
  if (glob((fs::path(glob_escaped(folder)) / pattern).c_str(), 0, nullptr, &matches) == 0) {
    paths.assign(matches.gl_pathv, matches.gl_pathv + matches.gl_pathc);
  }
  globfree(&matches);
  return paths;
}

fs::path temporary_folder() {
  const char* chosen = std::getenv("TMPDIR");
  if (chosen == nullptr || *chosen == '\0') return "/tmp";
  if (std::error_code error; !fs::is_directory(chosen, error)) {
    throw InputError("TMPDIR is {}, which isn't a folder on {}; make it, or unset TMPDIR", chosen,
                     host_name());
  }
  return fs::absolute(chosen);
}

TemporaryFolder::TemporaryFolder(const fs::path& parent) : path_(parent / ("." + unique_name())) {
  fs::create_directories(path_);
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code error;
  fs::remove_all(path_, error);
}

}  // namespace uflab

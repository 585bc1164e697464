#include "results/store/store.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <optional>
#include <set>
#include <tuple>

#include "results/store/file.hpp"
#include "results/store/merge.hpp"
#include "support/files.hpp"
#include "support/log.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace fs = std::filesystem;
namespace {

/// Tells a file from a later one of the same name, and survives a rename.
using Identity = std::tuple<ino_t, off_t, time_t, long>;

std::optional<Identity> identify(const fs::path& file) {
  struct stat status {};
  if (stat(file.c_str(), &status) != 0) return std::nullopt;
  return Identity{status.st_ino, status.st_size, status.st_mtim.tv_sec, status.st_mtim.tv_nsec};
}

// A link to the file must stay a link, so all the work happens beside its target.
fs::path follow_links(fs::path path) {
  std::error_code error;
  for (int hops = 0; hops < 40 && fs::is_symlink(path, error); ++hops)
    path = path.parent_path() / fs::read_symlink(path);
  return path;
}

fs::path parts_folder(const fs::path& path) { return follow_links(path).concat(".parts"); }

fs::path new_part_path(const fs::path& path) {
  return parts_folder(path) / (unique_name() + ".h5");
}

/// Lists the files in the folder of parts that have this ending, oldest first.
std::vector<fs::path> list_files(const fs::path& path, const std::string& ending) {
  std::vector<fs::path> parts;
  std::error_code error;
  fs::directory_iterator entry(parts_folder(path), error);
  for (; !error && entry != fs::directory_iterator(); entry.increment(error)) {
    if (entry->path().extension() == ending) parts.push_back(*entry);
  }
  if (error && error != std::errc::no_such_file_or_directory && error != std::errc::not_a_directory)
    throw InputError("{}: {}", parts_folder(path).string(), error.message());
  std::ranges::sort(parts);
  return parts;
}

const std::string heartbeat_ending = ".running";

std::vector<fs::path> list_parts(const fs::path& path) { return list_files(path, ".h5"); }
std::vector<fs::path> list_heartbeats(const fs::path& path) {
  return list_files(path, heartbeat_ending);
}

bool is_gone(const fs::path& file) {
  std::error_code error;
  return fs::symlink_status(file, error).type() == fs::file_type::not_found;
}

// Merges an experiment's files while other jobs may be replacing them.
class Scan {
 public:
  Scan(const fs::path& path, bool set_aside) : path_(follow_links(path)), set_aside_(set_aside) {
    // A file vanishes only after its runs are in a newer one, so scan until none has vanished.
    for (std::vector<fs::path> parts = list_parts(path_);;) {
      bool complete = read_main();
      for (const fs::path& part : parts) complete &= read_part(part);
      const std::vector<fs::path> again = list_parts(path_);
      if (complete && identify(path_) == main && std::ranges::includes(again, parts)) return;
      parts = again;
    }
  }

  Merger merger;
  /// The file as it was last read.
  std::optional<Identity> main;
  std::set<fs::path> merged_parts;
  std::set<fs::path> bad_parts;

 private:
  bool read_main() {
    const std::optional<Identity> before = identify(path_);
    if (before && before != main) {
      try {
        merger.add(read_results_file(path_));
      } catch (const Conflict& conflict) {
        throw InputError("{}: differs from its parts: {}", path_.string(), conflict.what());
      } catch (const InputError&) {
        if (identify(path_) == before) throw;
        return false;
      }
    }
    main = before;
    return true;
  }

  bool read_part(const fs::path& part) {
    if (merged_parts.contains(part) || bad_parts.contains(part)) return true;
    try {
      merger.add(read_results_file(part));
      merged_parts.insert(part);
    } catch (const Unreadable&) {
      if (is_gone(part)) return false;
      throw;
    } catch (const Conflict& conflict) {
      reject(part, fmt::format("{}: from another experiment: {}", part.string(), conflict.what()),
             ".conflict");
    } catch (const InputError& error) {
      if (is_gone(part)) return false;
      reject(part, error.what(), ".damaged");
    }
    return true;
  }

  void reject(const fs::path& part, const std::string& cause, const std::string& suffix) {
    bad_parts.insert(part);
    if (!set_aside_) return log_warning(cause + "; its runs are left out");
    std::error_code error;
    fs::rename(part, fs::path(part).concat(suffix), error);
    log_warning(fmt::format("{}; set aside as *{}, and its runs count as not done", cause, suffix));
  }

  fs::path path_;
  bool set_aside_;
};

// Makes the part `merged` the experiment's file. False if another job got in between, in which case
// everything is still in the file or in a part.
bool promote(const fs::path& merged, const fs::path& path,
             const std::optional<Identity>& included) {
  // Renaming over the file could destroy one that another job has just put there.
  const fs::path previous = new_part_path(path);
  std::error_code error;
  fs::rename(path, previous, error);
  if (error && error != std::errc::no_such_file_or_directory) {
    throw std::system_error(error, "can't replace " + path.string());
  }
  const bool promoted = rename_if_absent(merged, path);
  if (error) return promoted;
  if (identify(previous) != included) return false;
  fs::remove(previous, error);
  return promoted;
}

}  // namespace

bool has_parts(const fs::path& path) { return !list_parts(path).empty(); }

bool experiment_exists(const fs::path& path) {
  // The file is looked for twice, since another job may turn the parts into it meanwhile.
  return identify(path) || has_parts(path) || identify(path);
}

Results read_experiment(const fs::path& path) {
  if (!experiment_exists(path)) check_results_header(path);  // Throws, with the cause.
  return std::move(Scan(path, false).merger).finish();
}

Results open_experiment(const fs::path& path) {
  remove_abandoned_writes(parts_folder(path));
  return std::move(Scan(path, true).merger).finish();
}

fs::path write_part(const fs::path& path, const Results& results) {
  fs::path part = new_part_path(path);
  write_results_file(part, results);
  return part;
}

Consolidated consolidate(const fs::path& path) {
  Consolidated outcome;
  std::error_code error;
  for (bool done = false; !done;) {
    Scan scan(path, true);
    outcome.runs = scan.merger.runs();
    outcome.parts_set_aside += static_cast<int>(scan.bad_parts.size());
    if (scan.merged_parts.empty()) break;
    for (const auto& [label, count] : scan.merger.duplicates()) {
      log_line(fmt::format("{} of {} had been done by another job too; the earlier job's stay",
                           counted(count, "run"), in_quotes(label)));
    }
    const Results results = std::move(scan.merger).finish();
    outcome.stale_runs = std::ranges::count(results.records.runs, 1, &RunRow::stale);
    const fs::path merged = write_part(path, results);
    for (const fs::path& part : scan.merged_parts) fs::remove(part, error);
    done = promote(merged, follow_links(path), scan.main);
  }
  fs::remove(parts_folder(path), error);  // Only if it is empty.
  return outcome;
}

void replace_experiment(const fs::path& path, const Results& results) {
  if (identify(path)) check_results_header(path);
  const fs::path replacement = new_part_path(path).concat(".tmp");
  write_results_file(replacement, results);
  std::error_code error;
  // The heartbeats go first, so that running jobs stop adding parts.
  for (const fs::path& heartbeat : list_heartbeats(path)) fs::remove(heartbeat, error);
  for (const fs::path& part : list_parts(path)) fs::remove(part);
  fs::rename(replacement, follow_links(path));
  sync_folder(parts_folder(path) / "..");
  fs::remove(parts_folder(path), error);
}

Heartbeat::Heartbeat(const fs::path& path, const std::string& job)
    : file_(parts_folder(path) / (job + heartbeat_ending)) {
  write_file(file_, "");
}

Heartbeat::~Heartbeat() { unlink(file_.c_str()); }

bool Heartbeat::renew() const {
  return utimensat(AT_FDCWD, file_.c_str(), nullptr, 0) == 0 || errno != ENOENT;
}

std::set<std::string> running_jobs(const fs::path& path) {
  std::set<std::string> jobs;
  for (const fs::path& heartbeat : list_heartbeats(path)) {
    std::error_code error;
    const auto age = fs::file_time_type::clock::now() - fs::last_write_time(heartbeat, error);
    // A suspended job renews nothing, and must still find its heartbeat when it goes on.
    if (error || has_ended(heartbeat.filename()) || age > std::chrono::days(30)) {
      fs::remove(heartbeat, error);
    } else if (age < std::chrono::minutes(2)) {
      jobs.insert(heartbeat.stem());
    }
  }
  return jobs;
}

}  // namespace uflab

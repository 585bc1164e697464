#include "results/store/store.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <map>
#include <optional>
#include <set>
#include <tuple>

#include "results/store/file.hpp"
#include "support/files.hpp"
#include "support/log.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace fs = std::filesystem;
namespace {

/// Tells a file from a later one of the same name, and survives a rename.
using Identity = std::tuple<ino_t, off_t, time_t, long>;

// Only a file that is known to be absent has no identity. Any other error must not pass for that.
std::optional<Identity> identify(const fs::path& file) {
  struct stat status {};
  for (int attempt = 1; stat(file.c_str(), &status) != 0; ++attempt) {
    if (errno == ENOENT || errno == ENOTDIR) return std::nullopt;
    // NFS says this once of a file that another node has replaced.
    if (errno != ESTALE || attempt == 3)
      throw Unreadable("{}: {}", file.string(), std::strerror(errno));
  }
  return Identity{status.st_ino, status.st_size, status.st_mtim.tv_sec, status.st_mtim.tv_nsec};
}

// A link to the file must stay a link, so all the work happens beside its target.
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
      // The new file has all that the old one had.
      merger = Merger();
      merged_parts.clear();
      main.reset();
      try {
        merger.add(read_results_file(path_), path_);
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
      merger.add(read_results_file(part), part);
      merged_parts.insert(part);
    } catch (const Unreadable&) {
      if (is_gone(part)) return false;
      throw;
    } catch (const InputError& error) {
      if (is_gone(part)) return false;
      reject(part, error.what());
    }
    return true;
  }

  void reject(const fs::path& part, const std::string& cause) {
    bad_parts.insert(part);
    if (!set_aside_) return log_warning(cause + "; its runs are left out");
    std::error_code error;
    fs::rename(part, fs::path(part).concat(".damaged"), error);
    log_warning(cause + "; set aside as *.damaged, and its runs count as not done");
  }

  fs::path path_;
  bool set_aside_;
};

std::string describe(const LeftOut& conflict) {
  const std::string runs = counted(std::ssize(conflict.results.records.runs), "run");
  if (!conflict.are_repeats)
    return fmt::format("{}: has {} of another experiment: {}", conflict.source, runs,
                       conflict.cause);
  return fmt::format(
      "two jobs disagree on {} that should repeat exactly, and the earlier job's "
      "results count: {}",
      runs, conflict.cause);
}

// Returns whether any of the runs now count as not done.
bool set_aside(const fs::path& path, const std::vector<LeftOut>& conflicts) {
  for (const LeftOut& conflict : conflicts) {
    const fs::path file = new_part_path(path).concat(".conflict");
    write_results_file(file, conflict.results, path);
    log_warning(fmt::format("{}. What was left out is in {}", describe(conflict), file.string()));
  }
  return !std::ranges::all_of(conflicts, &LeftOut::are_repeats);
}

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

Results read_experiment(const fs::path& path, PlanScope scope) {
  if (!experiment_exists(path)) check_results_header(path);  // Throws, with the cause.
  Scan scan(path, false);
  for (const LeftOut& conflict : scan.merger.take_conflicts()) log_warning(describe(conflict));
  return std::move(scan.merger).finish(scope);
}

Results open_experiment(const fs::path& path) {
  remove_abandoned_writes(parts_folder(path));
  return std::move(Scan(path, true).merger).finish(PlanScope::as_stored);
}

std::string describe_runs(const Results& results) {
  std::map<int, std::int64_t> by_algorithm;
  for (const RunRow& run : results.records.runs) ++by_algorithm[run.algorithm];
  std::vector<std::string> counts;
  counts.reserve(by_algorithm.size());
  for (const auto& [algorithm, runs] : by_algorithm)
    counts.push_back(fmt::format("{} of {}", runs, results.algorithms[algorithm].label));
  return fmt::format("{} ({})", counted(std::ssize(results.records.runs), "run"), listed(counts));
}

void announce_overwrite(const fs::path& path) try {
  const Results stored = read_experiment(path, PlanScope::as_stored);
  if (!stored.records.runs.empty())
    log_line(fmt::format("--overwrite discards {} in {}", describe_runs(stored), path.string()));
} catch (const InputError&) {
  // There may be no such file, and overwriting is also the way to be rid of a damaged one.
  return;
}

fs::path write_part(const fs::path& path, const Results& results) {
  fs::path part = new_part_path(path);
  write_results_file(part, results, path);
  return part;
}

Consolidated consolidate(const fs::path& path, const std::function<void(Merger&)>& add_more) {
  remove_abandoned_writes(parts_folder(path));
  Consolidated outcome;
  std::error_code error;
  // If another job gets in between, what `add_more` has added is in a part by then.
  for (bool has_more = add_more != nullptr, done = false; !done; has_more = false) {
    Scan scan(path, true);
    const std::vector<LeftOut> conflicts = scan.merger.take_conflicts();
    for (const auto& [label, count] : scan.merger.take_duplicates()) {
      log_line(fmt::format("{} of {} had been done by another job too; the earlier job's stay",
                           counted(count, "run"), in_quotes(label)));
    }
    if (has_more) add_more(scan.merger);
    const Results results =
        std::move(scan.merger).finish(has_more ? PlanScope::whole : PlanScope::as_stored);
    outcome.runs = std::ssize(results.records.runs);
    outcome.stale_runs = std::ranges::count(results.records.runs, 1, &RunRow::stale);
    outcome.has_lost_runs |= !scan.bad_parts.empty();
    if (scan.merged_parts.empty() && !has_more) break;
    outcome.has_lost_runs |= set_aside(path, conflicts);
    const fs::path merged = write_part(path, results);
    for (const fs::path& part : scan.merged_parts) fs::remove(part, error);
    done = promote(merged, follow_links(path), scan.main);
  }
  fs::remove(parts_folder(path), error);  // Only if it is empty.
  return outcome;
}

void replace_experiment(const fs::path& path, const Results& results) {
  if (identify(path)) check_results_header(path);
  remove_abandoned_writes(parts_folder(path));
  const fs::path replacement = new_part_path(path).concat(".tmp");
  write_results_file(replacement, results, path);
  std::error_code error;
  // The heartbeats go first, so that running jobs stop adding parts.
  for (const fs::path& heartbeat : list_heartbeats(path)) fs::remove(heartbeat, error);
  for (const fs::path& part : list_parts(path)) fs::remove(part);
  fs::rename(replacement, follow_links(path));
  sync_folder(parts_folder(path) / "..");
  fs::remove(parts_folder(path), error);
}

void edit_experiment(const fs::path& path, const std::function<void(Results&)>& edit) {
  const fs::path edited = new_part_path(path).concat(".tmp");
  for (std::optional<Identity> read; !read || read != identify(path);) {
    if (has_parts(path)) consolidate(path);
    read = identify(path);
    Results results = read_results_file(path);
    edit(results);
    write_results_file(edited, results, path);
  }
  fs::rename(edited, follow_links(path));
  sync_folder(parts_folder(path) / "..");
  std::error_code error;
  fs::remove(parts_folder(path), error);  // Only if it is empty.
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
    const fs::file_time_type renewed = fs::last_write_time(heartbeat, error);
    if (error == std::errc::no_such_file_or_directory) continue;
    // Removing a heartbeat stops its job, so one that can't be looked at counts as fresh.
    const auto now = fs::file_time_type::clock::now();
    const auto age = now - (error ? now : renewed);
    // A suspended job renews nothing, and must still find its heartbeat when it goes on.
    if (has_ended(heartbeat.filename()) || age > std::chrono::days(30)) {
      fs::remove(heartbeat, error);
    } else if (age < std::chrono::minutes(2)) {
      jobs.insert(heartbeat.stem());
    }
  }
  return jobs;
}

}  // namespace uflab

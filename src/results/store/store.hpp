#pragma once

// An experiment on disk is NAME.h5 together with the files in NAME.h5.parts/. No file ever changes,
// and none is deleted before its runs are in another. So a kill loses nothing that was saved, and
// any number of jobs and readers can share an experiment without locks.

#include <cstdint>
#include <filesystem>
#include <functional>
#include <set>
#include <string>

#include "results/store/merge.hpp"

namespace uflab {

bool experiment_exists(const std::filesystem::path& path);

/// The file and its parts, merged. Changes nothing on disk, and skips a bad part with a warning.
/// Throws InputError if there is no such experiment, or the file is foreign or damaged.
Results read_experiment(const std::filesystem::path& path, PlanScope scope = PlanScope::whole);

/// As `read_experiment`, for a job that resumes it: sets damaged parts aside, and gives empty
/// results if there are none yet. A shard's plan stays as it is stored.
Results open_experiment(const std::filesystem::path& path);

using ReadResults = std::function<Results(const std::string& path)>;

/// Reads several experiments as one, to report them together. Where they use one name for different
/// things, each gets its file's name after its own: "pso (a)". Throws InputError.
Results combine_experiments(const std::vector<std::string>& paths, const ReadResults& read);

/// Returns the new part's path.
std::filesystem::path write_part(const std::filesystem::path& path, const Results& results);

/// Logs how many runs of what the experiment has, before it is overwritten.
void announce_overwrite(const std::filesystem::path& path);

/// Returns a text such as "60 runs (30 of pso, 30 of ga)".
std::string describe_runs(const Results& results);

bool has_parts(const std::filesystem::path& path);

struct Consolidated {
  std::int64_t runs = 0;
  std::int64_t stale_runs = 0;
  /// Whether runs were set aside that nothing has replaced, so that they count as not done.
  bool has_lost_runs = false;
};

/// Merges the parts into the file. If there is an `add_more`, it first gets to add other results to
/// those that are stored, or to throw. The file then has the whole plan of any shards.
Consolidated consolidate(const std::filesystem::path& path,
                         const std::function<void(Merger&)>& add_more = {});

/// Writes `results` in place of the file and its parts, which go only once that is on disk. Throws
/// InputError, and deletes nothing, if the file isn't ours.
void replace_experiment(const std::filesystem::path& path, const Results& results);

/// Changes the stored runs in one step, so that a kill leaves them either all as they were or all
/// changed. Runs that another job saves meanwhile are kept, but escape the change.
void edit_experiment(const std::filesystem::path& path, const std::function<void(Results&)>& edit);

/// A file among the parts that a running job keeps touching. It is no lock, so one that a killed
/// job leaves behind harms nothing.
class Heartbeat {
 public:
  Heartbeat(const std::filesystem::path& path, const std::string& job);
  ~Heartbeat();
  Heartbeat(const Heartbeat&) = delete;
  Heartbeat& operator=(const Heartbeat&) = delete;

  /// False if the experiment has been replaced since the job began.
  bool renew() const;

 private:
  std::filesystem::path file_;
};

/// The ids of the jobs whose heartbeats are recent. It deletes those of jobs that were killed.
std::set<std::string> running_jobs(const std::filesystem::path& path);

}  // namespace uflab

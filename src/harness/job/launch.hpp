#pragma once

// Rank 0's work before any computing: everything that can be wrong with the input shows here.

#include <filesystem>
#include <vector>

#include "harness/job/job.hpp"
#include "harness/job/resume.hpp"

namespace uflab {

/// What a command wants done.
struct Request {
  const Config& config;
  Plan plan;
  /// The part of the plan that is this job's.
  std::vector<Slice> slices;
  std::filesystem::path output;
  bool overwrite = false;
  /// More results files, whose runs count as done.
  std::vector<std::string> done_elsewhere = {};
  /// Whether other jobs do the rest of the plan.
  bool is_shard = false;
};

struct Launch {
  /// The plan, with the instance names of the stored results and the best targets known.
  Plan plan;
  std::vector<PlannedVariant> variants;
  /// The request's runs that aren't stored yet.
  std::vector<Slice> pending;
  /// This is true if the file has every run that any job planned, and this job has no news for it.
  bool stored_is_current = false;
  /// The job's first part: its rows, and no runs.
  Results header;
};

/// `stored` comes from `open_output`, and `own` is the job's row. Throws InputError, and changes
/// no file.
Launch prepare_launch(const Job& job, const Request& request, Results& stored, const JobRow& own);

// A proof shares these steps with an experiment. The first two throw InputError.

/// What is stored so far, or nothing if it is to be overwritten. It deletes nothing. Unless it is a
/// dry run, it sets damaged parts aside.
Results open_output(const std::filesystem::path& output, bool overwrite, bool dry_run);
/// Matches the plan with the stored runs, and refuses a file of another experiment.
Resumption resume(Plan& plan, Results& stored, const std::filesystem::path& file,
                  const JobOptions& options);
JobRow job_row(const Job& job, const Config& config);

/// The plan and what is done, for --dry-run.
std::string describe_launch(const Request& request, const Launch& launch);

}  // namespace uflab

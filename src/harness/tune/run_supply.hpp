#pragma once

#include <map>
#include <set>

#include "harness/job/round.hpp"

namespace uflab {

/// Some of the plan's instances, each with the replications from `first` up to `end`.
struct Sample {
  std::vector<int> instances;
  int end = 1;
  int first = 0;

  auto operator<=>(const Sample&) const = default;  // NOLINT(modernize-use-nullptr)
};

/// Gives tuning the runs that it asks for: from the results file, or else by having the job do
/// them. The file is read once and merged once, however many rounds there are.
class RunSupply {
 public:
  /// The plan's algorithms and replications are ignored, since each call names its own.
  RunSupply(Job& job, const Config& config, Plan plan, std::filesystem::path output);

  const Plan& plan() const { return plan_; }

  /// Computes the runs that aren't stored, from replication 0 on, and leaves out any that fail.
  /// Throws InputError if the stored runs are of another experiment, and Stopped at a signal.
  void require(const std::vector<AlgorithmRow>& algorithms, const Sample& sample);

  /// Returns null if the run failed or wasn't required. It is valid until the next `require`.
  const RunRow* find(const std::string& label, int instance, int replication) const;

  /// Returns these runs alone, as if nothing else had been run.
  Results select(const std::vector<AlgorithmRow>& algorithms, const Sample& sample) const;

  /// Merges what has been saved into the results file. Call it last.
  void finish();

  std::int64_t stored_runs() const { return std::ssize(stored_.records.runs); }
  /// This counts only the failures of this job.
  std::int64_t failed_runs() const { return failed_runs_; }

 private:
  bool has_all(const std::string& label, const Sample& sample) const;
  Request request_for(std::vector<AlgorithmRow> algorithms, const Sample& sample) const;
  /// Returns whether some runs have gone stale.
  bool compute(const Request& request, Launch launch);
  void index_stored();

  Job& job_;
  const Config& config_;
  const Plan plan_;
  const std::filesystem::path output_;
  const JobRow job_row_;
  /// It is null until there is something to compute.
  std::unique_ptr<Saver> saver_;
  std::int64_t failed_runs_ = 0;
  /// The samples required so far, by label. Only these labels have been checked against the file.
  std::map<std::string, std::set<Sample>> required_;
  Results stored_;
  /// By label, and then by the plan's instance and the replication.
  std::map<std::string, std::map<std::pair<int, int>, const RunRow*>> runs_;
};

}  // namespace uflab

#pragma once

#include <map>
#include <set>

#include "harness/job/launch.hpp"

namespace uflab {

/// Some of the plan's instances, each with the replications from `first` up to `end`.
struct Sample {
  std::vector<int> instances;
  int end = 1;
  int first = 0;

  auto operator<=>(const Sample&) const = default;  // NOLINT(modernize-use-nullptr)
};

/// Gives tuning the runs that it asks for: from the results file, or else by having the job do
/// them.
class RunSupply {
 public:
  /// Of `plan`, it uses all but the algorithms and the replications.
  RunSupply(Job& job, const Config& config, Plan plan, std::filesystem::path output);

  const Plan& plan() const { return plan_; }

  /// Does what is lacking, from replication 0 on. A run that fails isn't there afterwards. Throws
  /// InputError if the stored runs are of another experiment, and Stopped if the job has to stop.
  void require(const std::vector<AlgorithmRow>& algorithms, const Sample& sample);

  /// Null if it has failed, or was never required. It lasts until the next `require`.
  const RunRow* find(const std::string& label, int instance, int replication) const;

  /// As if nothing else had been run.
  Results select(const std::vector<AlgorithmRow>& algorithms, const Sample& sample) const;

  std::int64_t stored_runs() const { return std::ssize(stored_.records.runs); }
  /// In this job.
  std::int64_t failed_runs() const { return failed_runs_; }

 private:
  bool has_all(const std::string& label, const Sample& sample) const;
  Request request_for(std::vector<AlgorithmRow> algorithms, const Sample& sample) const;
  /// Returns whether some runs have gone stale.
  bool compute(const Request& request, Launch launch);
  void read_stored();

  Job& job_;
  const Config& config_;
  const Plan plan_;
  const std::filesystem::path output_;
  bool overwrite_;
  std::int64_t failed_runs_ = 0;
  /// By label. Only the labels in here are known to mean what they do in the stored results.
  std::map<std::string, std::set<Sample>> required_;
  Results stored_;
  /// By label, and then by the plan's instance and the replication.
  std::map<std::string, std::map<std::pair<int, int>, const RunRow*>> runs_;
};

}  // namespace uflab

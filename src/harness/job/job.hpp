#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "harness/ranks/placement.hpp"
#include "harness/ranks/roles.hpp"
#include "support/process/stop.hpp"

namespace uflab {

/// What `run`, `tune` and `prove` have in common.
struct JobOptions {
  std::string data;
  std::optional<int> threads;
  std::optional<double> max_seconds;
  /// A rank that is silent for this many seconds is taken to hang.
  std::optional<double> rank_timeout;
  std::string status_file;
  std::string stop_file;
  bool overwrite = false;
  bool accept_changed_code = false;
  /// Nothing will be computed.
  bool dry_run = false;
  std::string command_line;
  /// The option that names the results file, for messages.
  std::string results_option = "-o";
  /// Whether the command has the option --redo, and the labels that it was given.
  bool can_redo = false;
  std::vector<std::string> redo;
};

/// How a launch is going, for job scripts.
struct JobStatus {
  std::int64_t finished = 0;
  std::int64_t left = 0;
  std::int64_t failed = 0;
  std::string output;
};

/// One launch of the program on its ranks. Rank 0 uses it to give the others work, any number of
/// times.
class Job {
 public:
  /// Every rank calls it, before it has threads. Rank 0 then calls `lead`, whose exit status the
  /// job has. It reports exceptions.
  static int run(const JobOptions& options, const Registry& registry,
                 const std::function<int(Job&)>& lead);

  const JobOptions& options() const { return options_; }
  const Registry& registry() const { return registry_; }
  const Placement& placement() const { return placement_; }
  int ranks() const { return world_.size(); }
  const Stopwatch& clock() const { return clock_; }
  /// Returns a text such as "2 ranks with 4 threads each".
  std::string size_text() const;

  /// Whether --max-seconds have passed. Such a job still does all that takes no computing.
  bool is_out_of_time() const;

  /// Returns when all of the dispatcher's work is done, or the job has stopped.
  void compute(const Plan& plan, const std::vector<PlannedVariant>& variants,
               Dispatcher& dispatcher, bool runs_are_scarce, const Hooks& hooks);

  /// Writes `status` to the status file, if there is one.
  void publish(const std::string& state = "running") const;

  JobStatus status;

 private:
  Job(const JobOptions& options, const Registry& registry);

  int lead_all(const std::function<int(Job&)>& lead);
  int follow_all();
  Worker::Settings worker_settings() const;

  const JobOptions& options_;
  const Registry& registry_;
  const Stopwatch clock_;
  WorkerSpawner spawner_;
  World world_;
  Placement placement_;
  Messenger messenger_;
};

}  // namespace uflab

#pragma once

#include <memory>
#include <set>

#include "harness/job/launch.hpp"
#include "results/store/saver.hpp"

namespace uflab {

/// Starts a Saver. If the stored results are to be overwritten, it is this that discards them.
std::unique_ptr<Saver> start_saving(Job& job, const std::filesystem::path& output, bool overwrite,
                                    const Results& header);

/// Merges the parts into the file. Throws if a save has failed.
Consolidated finish_saving(Saver& saver, const std::filesystem::path& output);

/// Rank 0's part in computing one plan: it saves what the ranks finish, and reports what fails.
class Round {
 public:
  /// The saver must have the launch's header. The new runs are also added to `copy`, if there is
  /// one, which must have that header too.
  Round(Job& job, const Request& request, const Launch& launch, Saver& saver,
        Results* copy = nullptr);

  /// Does the pending runs, and shows their progress.
  void compute();

  std::int64_t failed() const { return failed_; }

 private:
  void record(const WorkReport& report);
  void show_failure(const FailureRow& failure);

  Job& job_;
  const Request& request_;
  const Launch& launch_;
  Saver& saver_;
  Results* const copy_;
  Dispatcher dispatcher_;
  std::int64_t finished_ = 0;
  std::int64_t failed_ = 0;
  std::set<std::string> causes_shown_;
  std::set<std::pair<int, std::string>> read_failures_shown_;
};

/// Says how the job has ended, by its status, and returns its exit status.
int conclude(Job& job, const Consolidated& stored);

}  // namespace uflab

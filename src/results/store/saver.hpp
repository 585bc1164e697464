#pragma once

#include <condition_variable>
#include <exception>
#include <filesystem>
#include <mutex>
#include <optional>
#include <thread>
#include <vector>

#include "results/records/results.hpp"
#include "results/store/store.hpp"
#include "support/clocks.hpp"

namespace uflab {

/// Adds finished runs to results whose algorithms have the revisions that made them.
void add_runs(Results& results, const Records& records);

/// Saves a job's finished runs as parts, once a second, on a thread of its own, so that a slow file
/// system doesn't hold up the ranks. Nothing else may use HDF5 while it lives.
class Saver {
 public:
  /// Writes the first part: `header`, whose first job is this one, and which has no runs.
  Saver(std::filesystem::path path, const Results& header, Stopwatch job_clock);
  ~Saver();
  Saver(const Saver&) = delete;
  Saver& operator=(const Saver&) = delete;

  /// From now on, what is added refers to the rows of this header, which is of the same job.
  void go_on_with(Results header);

  void add(const Records& records);
  void add(FailureRow failure);
  /// Replaces the proof's earlier state.
  void set(ProofRow proof);
  void set_preparation_seconds(int instance, double seconds);

  bool has_failed();

  /// From now on saves without waiting, because a kill may follow.
  void hurry();

  /// Saves what is left. Throws if that or any earlier save failed.
  void finish();

 private:
  struct Part {
    std::filesystem::path path;
    int level;
  };

  void refer_to(const Results& header);
  bool has_unsaved_work() const;
  Results take_unsaved();
  void work();
  void compact();
  void join();

  const std::filesystem::path path_;
  const Stopwatch clock_;
  std::optional<Heartbeat> heartbeat_;
  std::vector<Part> parts_;

  std::mutex mutex_;
  std::condition_variable wake_;
  Results unsaved_;
  /// What is unsaved and refers to earlier headers, and the headers themselves.
  std::vector<Results> earlier_;
  bool hurried_ = false;
  bool finishing_ = false;
  std::exception_ptr failure_;
  std::thread thread_;
};

}  // namespace uflab

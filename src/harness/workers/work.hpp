#pragma once

// The work that rank 0 hands out, and the reports that come back.

#include <string>
#include <tuple>
#include <utility>
#include <variant>
#include <vector>

#include "harness/plan/slices.hpp"
#include "harness/proof/task.hpp"
#include "results/records/results.hpp"

namespace uflab {

/// Either some runs or one task of a proof.
struct Work {
  std::variant<Slice, ProofTask> content;

  auto fields() { return std::tie(content); }

  /// This is null for a proof task.
  const Slice* runs() const { return std::get_if<Slice>(&content); }
  /// A proof's plan has only one instance.
  int instance() const { return runs() != nullptr ? runs()->instance : 0; }
  /// How many runs or tasks there are.
  int count() const { return runs() != nullptr ? runs()->count : 1; }

  /// Moves the first `items` into work of their own. A task can only be moved whole.
  Work split_off(int items) {
    if (auto* slice = std::get_if<Slice>(&content)) return {slice->split_off(items)};
    return {std::exchange(content, Slice())};
  }
};

/// How long a worker process took to read and index an instance.
struct Preparation {
  std::int32_t instance = 0;
  double seconds = 0;
};

/// An instance that a rank can't read, so that other ranks must do its work.
struct ReadFailure {
  std::int32_t instance = 0;
  std::string host;
  std::string cause;

  auto fields() { return std::tie(instance, host, cause); }
};

/// What has become of a rank's work since its last report.
struct WorkReport {
  Records records;
  std::vector<FailureRow> failures;
  std::vector<ProofAnswer> answers;
  /// For each proof task that has failed, the host and the cause.
  std::vector<std::string> failed_tasks;
  std::vector<Preparation> preparations;
  std::vector<ReadFailure> read_failures;
  /// This work hasn't been started, and is for others to do.
  std::vector<Work> returned;
  /// How long the returned work had waited behind other runs.
  double waited_seconds = 0;

  auto fields() {
    return std::tie(records, failures, answers, failed_tasks, preparations, read_failures, returned,
                    waited_seconds);
  }

  bool empty() const {
    return records.runs.empty() && failures.empty() && answers.empty() && failed_tasks.empty() &&
           preparations.empty() && read_failures.empty() && returned.empty();
  }

  /// Notes that all of the work has failed. `seed` is the plan's.
  void add_failure(const Work& work, std::int64_t seed, const std::string& host,
                   const std::string& cause) {
    const Slice* runs = work.runs();
    if (runs == nullptr) return failed_tasks.push_back(host + ": " + cause);
    for (int k = 0; k < runs->count; ++k) {
      failures.push_back(
          {runs->instance, runs->algorithm, seed, runs->first_replication + k, 0, host, cause});
    }
  }

  void add(const WorkReport& more) {
    const auto append = [](auto& items, const auto& others) {
      items.insert(items.end(), others.begin(), others.end());
    };
    records.add(more.records);
    append(failures, more.failures);
    append(answers, more.answers);
    append(failed_tasks, more.failed_tasks);
    append(preparations, more.preparations);
    append(read_failures, more.read_failures);
    append(returned, more.returned);
  }
};

}  // namespace uflab

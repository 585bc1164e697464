#pragma once

#include <string>
#include <tuple>
#include <vector>

#include "harness/plan/slices.hpp"
#include "results/records/results.hpp"

namespace uflab {

struct Preparation {
  std::int32_t instance = 0;
  double seconds = 0;
};

/// An instance that a rank can't read, so that other ranks must do its runs.
struct Obstacle {
  std::int32_t instance = 0;
  std::string host;
  std::string cause;

  auto fields() { return std::tie(instance, host, cause); }
};

/// What a slice with a task gives in place of a run.
struct TaskAnswer {
  std::int32_t replication = 0;
  double seconds = 0;
  std::string bytes;

  auto fields() { return std::tie(replication, seconds, bytes); }
};

/// What has become of the work that was handed out, since the last time that was said.
struct Harvest {
  Records records;
  std::vector<TaskAnswer> answers;
  std::vector<FailureRow> failures;
  std::vector<Preparation> preparations;
  std::vector<Obstacle> obstacles;
  /// Not started, and for others to do.
  std::vector<Slice> returned;
  /// How long the returned work had waited behind other runs.
  double waited_seconds = 0;

  auto fields() {
    return std::tie(records, answers, failures, preparations, obstacles, returned, waited_seconds);
  }

  bool empty() const {
    return records.runs.empty() && answers.empty() && failures.empty() && preparations.empty() &&
           obstacles.empty() && returned.empty();
  }

  void add(const Harvest& more) {
    const auto append = [](auto& items, const auto& others) {
      items.insert(items.end(), others.begin(), others.end());
    };
    records.add(more.records);
    append(answers, more.answers);
    append(failures, more.failures);
    append(preparations, more.preparations);
    append(obstacles, more.obstacles);
    append(returned, more.returned);
  }
};

}  // namespace uflab

#pragma once

#include <functional>
#include <map>
#include <stdexcept>
#include <string>

#include "harness/user_code/external.hpp"
#include "solver/run/budgeted_run.hpp"
#include "solver/run/indexed_problem.hpp"

namespace uflab {

/// How long code may take before its run's clock starts.
inline constexpr double max_start_up_seconds = 300;

/// How long code has for its first solution after its time is up, and to end after it is told to.
inline constexpr double grace_seconds = 1;

/// One run of an external algorithm.
struct ExternalRun {
  const ExternalAlgorithm& external;
  const IndexedProblem& prepared;
  std::string instance_name;
  const std::map<std::string, Value>& values;
  RunLimits limits;
  std::int64_t seed;
  std::int32_t replication;
  const std::function<void()>& on_start;
  bool debugging;

  Random random() const { return Random(seed, prepared.problem.fingerprint(), replication); }

  /// Returns a positive seed of 31 bits. Counting modulo a prime gives each replication another.
  std::int64_t short_seed() const {
    constexpr std::int64_t prime = 2'147'483'629;
    constexpr std::int64_t step = 1'327'217'873;
    return 1 +
           (Random(seed, prepared.problem.fingerprint(), 0).bits() + step * replication) % prime;
  }
};

/// A stop signal has ended the user's code, and may or may not be meant for the job. The run is
/// tried once more, and fails with this cause if that happens again.
struct CutShort : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Both throw std::runtime_error, with the cause, if the run fails.
Findings search_in_python(const ExternalRun& call);
Findings search_by_command(const ExternalRun& call);

}  // namespace uflab

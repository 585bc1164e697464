#pragma once

// What runs leave behind. These rows are plain data, so that ranks can send them as bytes.

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <string_view>
#include <tuple>
#include <vector>

#include "results/records/columns.hpp"
#include "support/numbers.hpp"

namespace uflab {

struct TraceRow {
  std::int64_t iteration = 0;
  std::int64_t evaluation = 0;
  double seconds = 0;
  double cost = 0;

  UFLAB_COLUMNS(iteration, evaluation, seconds, cost)
};

/// A short text that is plain data.
class LogName {
 public:
  static constexpr std::size_t max_bytes = 48;

  LogName() = default;
  explicit LogName(std::string_view text) { text.copy(letters_.data(), max_bytes); }

  std::string_view text() const { return {letters_.begin(), std::ranges::find(letters_, '\0')}; }

 private:
  std::array<char, max_bytes> letters_ = {};
};

/// A value that an algorithm has logged. The row holds its name, and not a number for it, so that a
/// run can move between tables as it is.
struct LogRow {
  LogName name;
  std::int64_t iteration = 0;
  std::int64_t evaluation = 0;
  double seconds = 0;
  double value = 0;
};

struct RunRow {
  std::int32_t instance = 0;
  std::int32_t algorithm = 0;
  std::int32_t job = 0;
  std::int32_t replication = 0;
  std::int64_t seed = 0;
  std::int32_t rank = 0;
  std::int32_t threads = 1;
  double cost = 0;
  /// NaN if the algorithm gives none.
  double lower_bound = 0;
  std::int64_t iterations = 0;
  std::int64_t evaluations = 0;
  /// When the run began, counted from the start of its job.
  double start_seconds = 0;
  double seconds = 0;
  double cpu_seconds = 0;
  std::int64_t best_iteration = 0;
  std::int64_t best_evaluation = 0;
  double best_seconds = 0;
  double best_cpu_seconds = 0;
  std::int64_t trace_start = 0;
  std::int64_t trace_count = 0;
  std::int64_t open_start = 0;
  std::int32_t open_count = 0;
  std::int32_t proven_optimal = 0;
  /// The cost at which `stop_at_reference` would end the run.
  double target = not_a_number;
  /// The CPU time of threads that the algorithm started itself. `cpu_seconds` leaves it out.
  double uncounted_cpu_seconds = 0;
  /// A row of `Results::revisions`.
  std::int32_t revision = 0;
  /// 1 if the run stopped at a target that has been beaten since. It then counts as not done.
  std::int32_t stale = 0;
  /// 1 if a user's code was still at work when its `seconds` were up, and was killed.
  std::int32_t killed = 0;
  /// The seed of 31 bits that a user's function or program was offered, or 0.
  std::int32_t given_seed = 0;
  /// 0 for a program that printed solutions and stated no count. Its counts are of those lines.
  std::int32_t evaluations_known = 1;
  std::int32_t log_count = 0;
  std::int64_t log_start = 0;

  UFLAB_COLUMNS(instance, algorithm, seed, replication, job, rank, threads, cost, lower_bound,
                proven_optimal, iterations, evaluations, start_seconds, seconds, cpu_seconds,
                best_iteration, best_evaluation, best_seconds, best_cpu_seconds, trace_start,
                trace_count, open_start, open_count, target, uncounted_cpu_seconds, revision, stale,
                killed, given_seed, evaluations_known, log_start, log_count)
};

/// A few runs on their way to rank 0, with the traces, open sites and logs that they point into.
struct Records {
  std::vector<RunRow> runs;
  std::vector<TraceRow> traces;
  std::vector<std::int32_t> sites;
  std::vector<LogRow> logs;

  auto fields() { return std::tie(runs, traces, sites, logs); }

  std::span<const TraceRow> trace(const RunRow& run) const {
    return std::span(traces).subspan(run.trace_start, run.trace_count);
  }

  std::span<const std::int32_t> open_sites(const RunRow& run) const {
    return std::span(sites).subspan(run.open_start, run.open_count);
  }

  std::span<const LogRow> log(const RunRow& run) const {
    return std::span(logs).subspan(run.log_start, run.log_count);
  }

  void add(RunRow run, std::span<const TraceRow> trace, std::span<const std::int32_t> open_sites,
           std::span<const LogRow> logged = {}) {
    run.trace_start = std::ssize(traces);
    run.trace_count = std::ssize(trace);
    run.open_start = std::ssize(sites);
    run.open_count = static_cast<std::int32_t>(open_sites.size());
    run.log_start = std::ssize(logs);
    run.log_count = static_cast<std::int32_t>(logged.size());
    runs.push_back(run);
    traces.insert(traces.end(), trace.begin(), trace.end());
    sites.insert(sites.end(), open_sites.begin(), open_sites.end());
    logs.insert(logs.end(), logged.begin(), logged.end());
  }

  void add(const Records& more) {
    for (const RunRow& run : more.runs)
      add(run, more.trace(run), more.open_sites(run), more.log(run));
  }
};

}  // namespace uflab

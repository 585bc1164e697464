#pragma once

#include <deque>

#include "results/records/records.hpp"
#include "support/spool.hpp"

namespace uflab {

/// The runs of a whole experiment. Only their rows are in memory, and the traces, open sites and
/// logs are read on demand.
struct RunTable {
  /// Unlike a vector, a deque never holds its rows twice while it grows or is moved into another.
  std::deque<RunRow> runs;
  Spool<TraceRow> traces;
  Spool<std::int32_t> sites;
  Spool<LogRow> logs;

  std::vector<TraceRow> trace(const RunRow& run) const {
    return traces.read(run.trace_start, run.trace_count);
  }

  std::vector<std::int32_t> open_sites(const RunRow& run) const {
    return sites.read(run.open_start, run.open_count);
  }

  std::vector<LogRow> log(const RunRow& run) const {
    return logs.read(run.log_start, run.log_count);
  }

  void add(RunRow run, std::span<const TraceRow> trace, std::span<const std::int32_t> open_sites,
           std::span<const LogRow> logged = {}) {
    run.trace_start = traces.size();
    run.trace_count = std::ssize(trace);
    run.open_start = sites.size();
    run.open_count = static_cast<std::int32_t>(open_sites.size());
    run.log_start = logs.size();
    run.log_count = static_cast<std::int32_t>(logged.size());
    runs.push_back(run);
    traces.append(trace);
    sites.append(open_sites);
    if (!logged.empty()) logs.append(logged);
  }

  /// Adds a run that points into `from`, which is Records or another RunTable.
  void copy(const RunRow& run, const auto& from) {
    add(run, from.trace(run), from.open_sites(run), from.log(run));
  }
};

}  // namespace uflab

#pragma once

#include "cli/command.hpp"
#include "harness/job/job.hpp"

namespace uflab {

/// The options that `run`, `tune` and `prove` share.
inline void add_job_options(const Command& command, JobOptions& options) {
  command.data_folder(options.data);
  command.number("--threads", options.threads, 1, max_threads,
                 "Threads per rank (default: its share of the cores)");
  command.number("--max-seconds", options.max_seconds, 0.0, 1e9,
                 "Stop, save and exit with 75 after this long");
  command.flag("--overwrite", options.overwrite, "Discard the results so far");
  command.flag("--accept-changed-code", options.accept_changed_code,
               "Resume although an algorithm's code has changed");
  command.text("--status-file", options.status_file, "For job scripts: write how the job went")
      .shown_as("FILE")
      .last_counts();
  command.text("--stop-file", options.stop_file, "For job scripts: stop once this file exists")
      .shown_as("FILE")
      .last_counts();
}

}  // namespace uflab

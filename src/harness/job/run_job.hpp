#pragma once

#include "harness/job/job.hpp"

namespace uflab {

struct RunOptions : JobOptions {
  std::string config;
  std::string output;
  std::optional<std::int64_t> replications;
  std::optional<std::int64_t> seed;
  std::string shard = "0/1";
  std::vector<std::string> skip_done;
  std::string only;
  /// Asks for a dry run whose answer is for job scripts.
  bool query = false;
};

/// `uflab run`. Every rank calls it. Returns the exit status.
int run_experiment(const RunOptions& options, const Registry& registry);

}  // namespace uflab

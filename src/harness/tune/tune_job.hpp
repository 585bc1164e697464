#pragma once

#include "harness/job/job.hpp"

namespace uflab {

struct TuneOptions : JobOptions {
  std::string config;
  /// The configuration to write.
  std::string output;
  std::string results;
  int trials = 100;
  int batch = 10;
  std::string sampler = "tpe";
  std::optional<std::int64_t> seed;
  /// Each is KEY=VALUE.
  std::vector<std::string> baseline;
};

/// `uflab tune`. Every rank calls it. Returns the exit status.
int tune(const TuneOptions& options, const Registry& registry);

}  // namespace uflab

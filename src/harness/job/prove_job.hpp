#pragma once

#include "harness/job/job.hpp"
#include "io/formats/reading.hpp"

namespace uflab {

struct ProveOptions : JobOptions {
  std::string instance;
  Reading reading;
  std::string output;
  /// Parameters of `exact`, as KEY=VALUE.
  std::vector<std::string> settings;
  std::string format = "text";
};

/// `uflab prove`. Every rank calls it. Returns the exit status.
int prove_instance(const ProveOptions& options, const Registry& registry);

}  // namespace uflab

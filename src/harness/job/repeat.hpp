#pragma once

// One run by itself, in the program's own process, where a debugger can follow it.

#include <string>

#include "harness/job/job.hpp"

namespace uflab {

/// Returns the shell command that repeats one run. `plan` has the configuration's own names.
std::string repeat_command(const JobOptions& options, const Config& config, const Plan& plan,
                           const FailureRow& run);

/// `choice` is INSTANCE:LABEL:REPLICATION. It prints the result, and saves nothing.
void repeat_run(const Config& config, const std::string& data_option, const Registry& registry,
                const std::string& choice);

}  // namespace uflab

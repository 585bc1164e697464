#pragma once

#include <sys/types.h>

#include <vector>

namespace uflab {

std::vector<pid_t> children_of(pid_t process);

/// The CPU time of all that descends from the process, running or ended, without its own.
double cpu_seconds_below(pid_t process);

}  // namespace uflab

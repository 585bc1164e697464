#pragma once

#include <sys/types.h>

#include <vector>

namespace uflab {

std::vector<pid_t> children_of(pid_t process);

/// Waits for a child to end, and returns its status in the form that `waitpid` gives.
int wait_for(pid_t child);

/// Kills all that descends from this process, which must be a subreaper, and waits for it.
void kill_descendants();

/// The CPU time of a running process and of all that descends from it.
double cpu_seconds_with_descendants(pid_t process);

/// The CPU time of all that descends from the process, running or ended, without its own.
double cpu_seconds_below(pid_t process);

}  // namespace uflab

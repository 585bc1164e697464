#pragma once

// What Child and keeper/main.cpp agree on. The keeper sends an empty message when it is ready,
// receives one when it is to start the program, and at last sends an Ending.

namespace uflab {

/// The keeper's socket. The descriptors that are meant for the program follow it.
inline constexpr int keeper_socket = 3;

struct Ending {
  /// The program's status, in the form that `waitpid` gives.
  int status = 0;
  /// The CPU time of the program and all that it started.
  double cpu_seconds = 0;
};

}  // namespace uflab

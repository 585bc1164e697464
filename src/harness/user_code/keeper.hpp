#pragma once

// What uflab and helpers/keeper.cpp agree on. Over the socket, the keeper sends a byte when it is
// ready, gets one when it is to start the program, and sends an Ending.

namespace uflab {

/// The keeper's socket. The descriptors that are meant for the program follow it.
inline constexpr int keeper_socket = 3;

struct Ending {
  /// As from `wait`.
  int status = 0;
  /// Of the program and all that it started.
  double cpu_seconds = 0;
};

}  // namespace uflab

#pragma once

#include <cmath>
#include <optional>

#include <nlohmann/json.hpp>

#include "support/process/child.hpp"
#include "support/process/connections.hpp"

namespace uflab {

/// A module of uflab's Python package, running in a child process with which we exchange JSON.
class PythonProcess {
 public:
  /// The options' command comes from `python_command`. The module gets the channel as its
  /// descriptor 4, and the options' shared descriptors after that.
  explicit PythonProcess(ChildOptions options)
      : PythonProcess(std::move(options), socket_connection()) {}

  Child& child() { return child_; }

  /// Encloses the descriptor `file`, unless it is -1. If the process is dead, waiting for its
  /// answer tells why.
  void send(const nlohmann::json& message, int file = -1) const;

  /// Returns the next message if it comes within `seconds`, but waits no longer than `Child::wait`.
  std::optional<nlohmann::json> receive(double seconds);

  /// Waits for the next message, and returns nothing if `seconds` pass first. Throws Stopped if we
  /// are asked to stop, and std::runtime_error if the child ends or prints without end.
  std::optional<nlohmann::json> await_answer(double seconds = HUGE_VAL);

 private:
  PythonProcess(ChildOptions options, Connection socket);

  Channel channel_;
  Child child_;
};

}  // namespace uflab

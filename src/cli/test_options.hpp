#pragma once

#include "cli/commands.hpp"
#include "results/report/statistics.hpp"

namespace uflab {

/// Adds --control and --holm, which `report` and `plot` share. `options` must outlive the command.
inline void add_test_options(const Command& command, TestOptions& options) {
  const auto read = [&options](const std::string& label) { options.control = label; };
  command.parsed("--control", read, "Mark each algorithm +, = or - against this one")
      .shown_as("LABEL");
  command.choice("--holm", options.holm, {"all", "control", "none"},
                 "The pairs that Holm's correction is over (default: all)");
}

}  // namespace uflab

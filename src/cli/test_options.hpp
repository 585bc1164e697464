#pragma once

#include "cli/commands.hpp"
#include "results/report/statistics.hpp"

namespace uflab {

/// Adds --control and --holm, which `report` and `plot` share. `options` must outlive the command.
inline void add_test_options(const Command& command, TestOptions& options) {
  add_control_option(command, options.control);
  command.choice("--holm", options.holm, {"all", "control", "none"},
                 "The pairs that Holm's correction is over (default: all)");
}

}  // namespace uflab

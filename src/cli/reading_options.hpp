#pragma once

#include "cli/command.hpp"
#include "io/formats/reading.hpp"

namespace uflab {

/// The options that say how an instance is read. `reading` must outlive the command.
void add_reading_options(const Command& command, Reading& reading);

}  // namespace uflab

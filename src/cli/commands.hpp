#pragma once

// Each of these adds a command, with its options, to the program.

#include "cli/command.hpp"
#include "io/formats/reading.hpp"
#include "support/error.hpp"
#include "support/log.hpp"

namespace uflab {

class Registry;

void add_run(const Command& program, const Registry& registry);
void add_tune(const Command& program, const Registry& registry);
void add_report(const Command& program, const Registry& registry);
void add_plot(const Command& program, const Registry& registry);
void add_export(const Command& program, const Registry& registry);
void add_merge(const Command& program, const Registry& registry);
void add_verify(const Command& program, const Registry& registry);
void add_pack(const Command& program, const Registry& registry);
void add_solve(const Command& program, const Registry& registry);
void add_prove(const Command& program, const Registry& registry);
void add_algorithms(const Command& program, const Registry& registry);
void add_data(const Command& program);

/// Adds the options that say how an instance is read. `reading` must outlive the command. With
/// `last_count`, --count may be a range, which ends there.
void add_reading_options(const Command& command, Reading& reading,
                         std::optional<std::int64_t>* last_count = nullptr);

}  // namespace uflab

#pragma once

// The tables /logs and /log_names, which a file has only if a run has logged something. Both
// functions throw as hdf5.hpp does.

#include "results/records/run_table.hpp"
#include "results/store/hdf5.hpp"

namespace uflab {

Spool<LogRow> read_logs(const hdf5::Reader& file);

/// Writes the logs in the order of their runs.
void write_logs(hdf5::Writer& file, const RunTable& records);

}  // namespace uflab

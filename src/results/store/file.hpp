#pragma once

#include <filesystem>

#include "results/records/results.hpp"
#include "support/error.hpp"

namespace uflab {

inline constexpr int format_version = 3;

/// A read failed, or a later release wrote the file. It may be sound, so it must be left alone.
class Unreadable : public InputError {
 public:
  using InputError::InputError;
};

/// Throws InputError unless the file says that it is a results file which this release can read.
void check_results_header(const std::filesystem::path& path);

/// Reads one file, not its parts. Throws InputError, with one line, for a foreign or damaged one.
Results read_results_file(const std::filesystem::path& path);

/// Computes the summary afresh. Whatever happens, the file is written whole or left untouched. It
/// gets the permissions of the file `model`, if that exists.
void write_results_file(const std::filesystem::path& path, const Results& results,
                        const std::filesystem::path& model = {});

}  // namespace uflab

#pragma once

#include <filesystem>

#include "results/records/results.hpp"
#include "support/error.hpp"

namespace uflab {

inline constexpr int format_version = 2;

/// It may well be whole, so it must be left alone: a read failed, or a later release wrote it.
class Unreadable : public InputError {
 public:
  using InputError::InputError;
};

/// Throws InputError unless the file says that it is a results file which this release can read.
void check_results_header(const std::filesystem::path& path);

/// One file, without its parts. Throws InputError, with one line, for a foreign or damaged one.
Results read_results_file(const std::filesystem::path& path);

/// With a fresh summary. The file is whole or untouched, whatever happens.
void write_results_file(const std::filesystem::path& path, const Results& results);

}  // namespace uflab

#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "harness/plan/sweep.hpp"
#include "results/records/results.hpp"
#include "solver/algorithms/registry.hpp"

namespace uflab {

inline constexpr std::int64_t max_replications = 100'000'000;
inline constexpr std::size_t max_variants = 10'000;

struct InstanceEntry {
  std::string text;
  /// "FILE:LINE", for messages.
  std::string place;
  /// In place of `text`: an inline table, as a JSON object.
  std::string table = {};
};

/// The command that a configuration is for. In tuning, a list is of choices and no sweep.
enum class Purpose { run, tune };

struct Config {
  Purpose purpose = Purpose::run;
  std::filesystem::path path;
  /// Where its relative paths start, and its outside algorithms run.
  std::filesystem::path folder;
  std::string text;
  std::string name;
  std::int64_t seed = 1;
  std::int64_t replications = 1;
  /// A run that takes longer is ended, and fails.
  std::optional<double> max_run_seconds;
  std::vector<InstanceEntry> instances;
  /// Kept out of tuning, to judge it by.
  std::vector<InstanceEntry> held_out;
  /// They point into the registry.
  std::vector<AlgorithmTable> tables;
  /// Sweeps are expanded, and labels are distinct. Empty for tuning.
  std::vector<AlgorithmRow> algorithms;
};

/// Also checks the code of outside algorithms, which starts Python. Throws InputError, with the
/// file, the line and the cause.
Config load_config(const std::filesystem::path& path, const Registry& registry,
                   Purpose purpose = Purpose::run);

/// As `load_config`, but it touches nothing, so its outside algorithms aren't ready to run.
Config parse_config(const std::string& text, const std::filesystem::path& path,
                    const Registry& registry, Purpose purpose = Purpose::run);

}  // namespace uflab

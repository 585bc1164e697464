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
  /// If the entry is an inline table, this holds it as a JSON object and `text` is empty.
  std::string table = {};
};

/// The command that reads a configuration. A list is a sweep for `run`, and choices for `tune`.
enum class Purpose { run, tune };

struct Config {
  Purpose purpose = Purpose::run;
  std::filesystem::path path;
  /// Where relative paths start, and where users' Python functions and programs run.
  std::filesystem::path folder;
  std::string text;
  std::string name;
  /// The results file, from the folder that the configuration is in. It may be empty.
  std::filesystem::path output;
  std::int64_t seed = 1;
  std::int64_t replications = 1;
  /// A run that takes longer is ended, and fails.
  std::optional<double> max_run_seconds;
  std::vector<InstanceEntry> instances;
  /// Instances that tuning doesn't use, and on which its winner is checked.
  std::vector<InstanceEntry> held_out;
  /// These point into the registry, which must outlive them.
  std::vector<AlgorithmTable> tables;
  /// The tables with their sweeps expanded, each under its own label. It is empty for tuning.
  std::vector<AlgorithmRow> algorithms;
};

/// Reads a configuration and checks the users' code that it names, which may start Python. Throws
/// InputError, with the file, the line and the cause.
Config load_config(const std::filesystem::path& path, const Registry& registry,
                   Purpose purpose = Purpose::run);

/// Reads the file and parses it, but leaves users' code alone.
Config read_config(const std::filesystem::path& path, const Registry& registry,
                   Purpose purpose = Purpose::run);

/// Where `uflab run` saves, unless it is told otherwise.
inline std::string default_results(const Config& config) {
  if (!config.output.empty()) return config.path.parent_path() / config.output;
  return "results/" + config.name + ".h5";
}

/// Only parses. It reads no file and starts no program, so users' code isn't ready to run.
Config parse_config(const std::string& text, const std::filesystem::path& path,
                    const Registry& registry, Purpose purpose = Purpose::run);

}  // namespace uflab

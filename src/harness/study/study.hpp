#pragma once

// A study is the runs that a configuration asks for, whatever else their file has come to hold.
// Nothing here runs a user's code.

#include <optional>
#include <string>
#include <vector>

#include "harness/plan/config.hpp"

namespace uflab {

/// What a command that reads results was given: results files, a configuration, or both.
struct StudyFiles {
  /// A first argument whose name ends in .toml is the configuration. By itself, it stands for the
  /// file that `uflab run` writes. Throws InputError.
  StudyFiles(std::vector<std::string> arguments, const Registry& registry);

  /// Reads one of several files that are to be joined. Its algorithms get the configuration's
  /// labels, since files of one study may have been written under different ones.
  Results read(const std::string& file) const;
  Results read_together() const;

  std::optional<Config> config;
  std::vector<std::string> results;
};

/// Returns the configuration's instances, algorithms, seed and replications, in its order and under
/// its names. Runs that aren't stored count as missing. `source` names the results in messages.
/// Throws InputError if they have runs, but none of this study.
Results study_of(const Config& config, const std::string& data_option, Results stored,
                 const std::string& source);

}  // namespace uflab

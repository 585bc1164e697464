#pragma once

// The options --instances, --algorithms and --rename.

#include <string>
#include <vector>

#include "results/records/results.hpp"

namespace uflab {

struct Choice {
  /// Names, suites and globs. If there are none, all instances are chosen.
  std::vector<std::string> instances;
  /// Labels, labels of sweeps and globs, likewise.
  std::vector<std::string> algorithms;
  /// Each is OLD=NEW.
  std::vector<std::string> renames;

  bool is_empty() const { return instances.empty() && algorithms.empty() && renames.empty(); }
};

/// Keeps what is chosen, in the order of the patterns. Throws InputError for a pattern that matches
/// nothing, and for two labels that would become one.
Results choose(Results results, const Choice& choice);

/// The rows with this name, or else in this suite, or else whose name or path this glob matches.
std::vector<int> instances_matching(const std::string& pattern,
                                    const std::vector<InstanceRow>& instances);

/// The row with this label, or else the members of the sweep with this label.
std::vector<int> algorithms_labelled(const std::string& label,
                                     const std::vector<AlgorithmRow>& algorithms);

/// Returns the end of a message about a label that none of the algorithms has.
std::string suggest_label(const std::string& label, const std::vector<AlgorithmRow>& algorithms);

}  // namespace uflab

#pragma once

// How the commands that read results are told which runs to show.

#include <string>
#include <vector>

#include "cli/command.hpp"
#include "harness/study/choice.hpp"
#include "harness/study/study.hpp"

namespace uflab {

struct StudyOptions {
  /// Results files, which a configuration may precede or replace.
  std::vector<std::string> files;
  Choice choice;
  std::string data;
  /// The algorithms that a configuration may name.
  const Registry* registry = nullptr;
};

void add_study_options(const Command& command, StudyOptions& options, const Registry& registry);

/// Leaves those of the results that the configuration, if there is one, and the options ask for.
Results select_runs(Results results, const StudyFiles& files, const StudyOptions& options);

/// The chosen runs, as one experiment. Throws InputError.
Results read_study(const StudyOptions& options);

}  // namespace uflab

#pragma once

// How the commands that read results are told which runs to show.

#include <string>
#include <vector>

#include "cli/command.hpp"
#include "results/records/results.hpp"

namespace uflab {

struct StudyOptions {
  std::vector<std::string> files;
};

void add_study_options(const Command& command, StudyOptions& options);

/// The chosen runs, as one experiment. Throws InputError.
Results read_study(const StudyOptions& options);

}  // namespace uflab

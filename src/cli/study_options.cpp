#include "cli/study_options.hpp"

#include "support/strings.hpp"

namespace uflab {

void add_study_options(const Command& command, StudyOptions& options, const Registry& registry) {
  options.registry = &registry;
  command
      .texts("files", options.files,
             "Results files. A configuration, alone or before them, chooses its own study")
      .required();
  command
      .texts("--instances", options.choice.instances,
             "Only this instance, suite or glob; may be repeated")
      .shown_as("NAME");
  command
      .texts("--algorithms", options.choice.algorithms,
             "Only this algorithm, sweep or glob; may be repeated")
      .shown_as("LABEL");
  command.texts("--rename", options.choice.renames, "Show another label; may be repeated")
      .shown_as("OLD=NEW");
  command.data_folder(options.data);
}

Results select_runs(Results results, const StudyFiles& files, const StudyOptions& options) {
  if (files.config)
    results = study_of(*files.config, options.data, std::move(results), listed(files.results));
  return choose(std::move(results), options.choice);
}

Results read_study(const StudyOptions& options) {
  const StudyFiles files(options.files, *options.registry);
  return select_runs(files.read_together(), files, options);
}

}  // namespace uflab

#include "results/store/merge.hpp"

#include "cli/commands.hpp"
#include "cli/study_options.hpp"
#include "results/store/store.hpp"
#include "support/files.hpp"
#include "support/process/stop.hpp"

namespace uflab {
namespace {

struct MergeOptions {
  StudyOptions study;
  std::string output;
  bool overwrite = false;
  bool keep_earliest = false;
  bool accept_changed_code = false;
};

// Throws InputError unless all that the merger has can be one experiment.
void require_agreement(Merger& merger, const MergeOptions& options) {
  if (const std::vector<LeftOut> conflicts = merger.take_conflicts(); !conflicts.empty()) {
    throw InputError("{}: can't be merged into {}, because {}", conflicts[0].source, options.output,
                     conflicts[0].cause);
  }
  if (!merger.changed_code().empty() && !options.accept_changed_code) {
    throw InputError(
        "the files can't be merged, because {}. If that changes no result, add "
        "--accept-changed-code",
        merger.changed_code().begin()->second);
  }
  for (const auto& [label, count] : merger.take_duplicates()) {
    const std::string cause =
        fmt::format("two jobs did the same {} of {}, under a seconds budget or with other code",
                    counted(count, "replication"), in_quotes(label));
    if (!options.keep_earliest) {
      throw InputError(
          "the files can't be merged, because {}. `uflab report` shows them side by side, runs "
          "with different seeds merge, and --keep-earliest drops the later ones",
          cause);
    }
    log_line(cause + "; the earlier job's stay");
  }
}

void add_files(Merger& merger, const MergeOptions& options) {
  const StudyFiles files(options.study.files, *options.study.registry);
  const bool selects = files.config || !options.study.choice.is_empty();
  // The selection is from the inputs alone, and leaves the output's own runs as they are.
  Merger inputs;
  for (const std::string& file : files.results)
    (selects ? inputs : merger).add(files.read(file), file);
  if (selects) {
    require_agreement(inputs, options);
    merger.add(select_runs(std::move(inputs).finish(), files, options.study),
               listed(files.results));
    if (!options.overwrite && experiment_exists(options.output))
      log_line(options.output +
               " keeps the runs that it has, chosen or not; --overwrite drops them");
  }
  require_agreement(merger, options);
  require_writable_folder(std::filesystem::path(options.output).parent_path());
}

Consolidated replace_output(const MergeOptions& options) {
  Merger merger;
  add_files(merger, options);
  const Results results = std::move(merger).finish();
  announce_overwrite(options.output);
  replace_experiment(options.output, results);
  return {.runs = std::ssize(results.records.runs)};
}

int merge_command(const MergeOptions& options) {
  ignore_output_signals();
  const Consolidated stored =
      options.overwrite
          ? replace_output(options)
          : consolidate(options.output, [&](Merger& merger) { add_files(merger, options); });
  log_line(fmt::format("{} has {}", options.output, counted(stored.runs, "run")));
  return stored.has_lost_runs ? exit_failed : exit_done;
}

}  // namespace

void add_merge(const Command& program, const Registry& registry) {
  const auto [command, options] = program.add("merge", "Join results files", merge_command);
  add_study_options(command, options->study, registry);
  command.text("-o,--output", options->output, "Results file; runs that it has are kept")
      .required()
      .shown_as("FILE");
  command.flag("--overwrite", options->overwrite, "Discard the runs that the output has");
  command.flag("--keep-earliest", options->keep_earliest,
               "Of two tries at one run, keep the earlier and don't refuse");
  command.flag("--accept-changed-code", options->accept_changed_code,
               "Merge although an algorithm's code differs");
}

}  // namespace uflab

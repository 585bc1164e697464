#include "results/store/merge.hpp"

#include "cli/commands.hpp"
#include "results/store/store.hpp"
#include "support/files.hpp"
#include "support/process/stop.hpp"

namespace uflab {
namespace {

struct MergeOptions {
  std::vector<std::string> files;
  std::string output;
  bool overwrite = false;
  bool keep_earliest = false;
  bool accept_changed_code = false;
};

int merge_command(const MergeOptions& options) {
  ignore_output_signals();
  Merger merger;
  if (!options.overwrite && experiment_exists(options.output))
    merger.add(read_experiment(options.output));
  for (const std::string& file : options.files) {
    try {
      merger.add(read_experiment(file));
    } catch (const Conflict& conflict) {
      throw InputError("{}: can't be merged into {}, because {}", file, options.output,
                       conflict.what());
    }
  }
  if (!merger.changed_code().empty() && !options.accept_changed_code) {
    throw InputError(
        "the files can't be merged, because {}. If that changes no result, add "
        "--accept-changed-code",
        merger.changed_code().begin()->second);
  }
  for (const auto& [label, count] : merger.duplicates()) {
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
  require_writable_folder(std::filesystem::path(options.output).parent_path());
  if (options.overwrite) {
    replace_experiment(options.output, std::move(merger).finish());
  } else {
    write_part(options.output, std::move(merger).finish());
  }
  const Consolidated stored = consolidate(options.output);
  log_line(fmt::format("{} has {}", options.output, counted(stored.runs, "run")));
  return stored.parts_set_aside > 0 ? exit_failed : exit_done;
}

}  // namespace

void add_merge(const Command& program) {
  const auto [command, options] = program.add("merge", "Join results files", merge_command);
  command.texts("files", options->files, "Results files").required();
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

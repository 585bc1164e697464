#include "cli/commands.hpp"
#include "cli/study_options.hpp"
#include "results/report/ioh_selection.hpp"
#include "results/report/report.hpp"
#include "support/files.hpp"

namespace uflab {
namespace {

struct ExportOptions {
  StudyOptions study;
  std::string format;
  std::string output;
};

int export_command(const ExportOptions& options) {
  Results results = read_study(options.study);
  require_writable_folder(options.output);
  for (const std::string& note : Overview(results).notes) log_line(note);
  if (options.format == "csv") {
    export_csv(results, options.output);
  } else {
    for (const std::string& warning : drop_runs_unfit_for_ioh(results)) log_warning(warning);
    export_ioh(results, options.output);
  }
  log_line("wrote " + counted(std::ssize(results.records.runs), "run") + " to " + options.output);
  return exit_done;
}

}  // namespace

void add_export(const Command& program, const Registry& registry) {
  const auto [command, options] =
      program.add("export", "Write runs and traces for other tools", export_command);
  add_study_options(command, options->study, registry);
  command.choice("--to", options->format, {"csv", "ioh"}, "Tidy CSV, or IOHanalyzer's format")
      .required();
  command.text("-o,--output", options->output, "Folder to write in").required().shown_as("DIR");
}

}  // namespace uflab

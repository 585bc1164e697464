#include "cli/commands.hpp"
#include "results/report/exports.hpp"
#include "results/report/report.hpp"
#include "results/store/combine.hpp"
#include "support/files.hpp"
#include "support/log.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

struct ExportOptions {
  std::vector<std::string> files;
  std::string output;
  std::string format;
};

int export_command(const ExportOptions& options) {
  const Results results = combine_experiments(options.files);
  require_writable_folder(options.output);
  (options.format == "csv" ? export_csv : export_ioh)(results, options.output);
  for (const std::string& note : Overview(results, false).notes) log_line(note);
  log_line("wrote " + counted(std::ssize(results.records.runs), "run") + " to " + options.output);
  return exit_done;
}

}  // namespace

void add_export(const Command& program) {
  const auto options = std::make_shared<ExportOptions>();
  const Command command = program.add("export", "Write runs and traces for other tools",
                                      [options] { return export_command(*options); });
  command.texts("files", options->files, "Results files").required();
  command.choice("--to", options->format, {"csv", "ioh"}, "Tidy CSV, or IOHanalyzer's format")
      .required();
  command.text("-o,--output", options->output, "Folder to write in").required().shown_as("DIR");
}

}  // namespace uflab

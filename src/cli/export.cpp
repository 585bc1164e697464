#include "cli/commands.hpp"
#include "report/exports.hpp"
#include "report/report.hpp"
#include "results/combine.hpp"
#include "support/files.hpp"
#include "support/log.hpp"
#include "support/strings.hpp"

namespace uflab {

int export_command(const ResultsOptions& options) {
  const Results results = combine_experiments(options.files);
  require_writable_folder(options.output);
  (options.format == "csv" ? export_csv : export_ioh)(results, options.output);
  for (const std::string& note : Overview(results, false).notes) log_line(note);
  log_line("wrote " + counted(std::ssize(results.records.runs), "run") + " to " + options.output);
  return exit_done;
}

}  // namespace uflab

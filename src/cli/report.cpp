#include "report/report.hpp"

#include "cli/commands.hpp"
#include "results/combine.hpp"
#include "support/log.hpp"

namespace uflab {

int report_command(const ResultsOptions& options) {
  const Results results = combine_experiments(options.files);
  const Overview overview(results, options.against == "paper");
  if (options.format == "text") print(render_text(summary_table(overview)));
  if (options.format == "markdown") print(render_markdown(summary_table(overview)));
  if (options.format == "latex") print(render_latex(summary_table(overview)));
  if (options.format == "json") print(summary_json(overview));
  if (options.format == "csv") {
    print(summary_csv(overview));
    for (const std::string& note : overview.notes) log_line(note);
  }
  return exit_done;
}

}  // namespace uflab

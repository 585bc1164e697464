#include <filesystem>

#include "cli/commands.hpp"
#include "results/report/comparison.hpp"
#include "results/store/combine.hpp"
#include "results/store/file.hpp"
#include "support/files.hpp"
#include "support/process/installation.hpp"
#include "support/process/process.hpp"

namespace uflab {
namespace fs = std::filesystem;
namespace {

struct PlotOptions {
  std::vector<std::string> files;
  std::string output;
  std::optional<std::string> control;
};

int plot_command(const PlotOptions& options) {
  // Python gets one whole file, so that merging and the summary have one implementation.
  const Results results = combine_experiments(options.files);
  if (options.control) check_control(results, *options.control);
  const TemporaryFolder scratch(fs::temp_directory_path());
  const std::string python = python_for_analysis("plot");
  require_writable_folder(options.output);
  const fs::path file = scratch.path() / "results.h5";
  write_results_file(file, results);
  std::vector<std::string> arguments{file, "--output=" + options.output};
  if (options.control) arguments.push_back("--control=" + *options.control);
  const int status = run_program(python_command(python, "uflab.__main__", arguments));
  if (status == exit_done && options.control) {
    const Comparison comparison(Overview(results, false),
                                {.marks = marks_of_file(python, file, *options.control)});
    write_file(fs::path(options.output) / "marks.tex", render_latex(comparison_table(comparison)));
  }
  return status == exit_done || status == exit_bad_input ? status : exit_failed;
}

}  // namespace

void add_plot(const Command& program) {
  const auto options = std::make_shared<PlotOptions>();
  const Command command = program.add("plot", "Write a web page with figures and statistics",
                                      [options] { return plot_command(*options); });
  command.texts("files", options->files, "Results files").required();
  command.text("-o,--output", options->output, "Folder to write in").required().shown_as("DIR");
  command
      .parsed(
          "--control", [options](const std::string& label) { options->control = label; },
          "Mark each algorithm +, = or - against this one")
      .shown_as("LABEL");
}

}  // namespace uflab

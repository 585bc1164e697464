#include "cli/commands.hpp"
#include "cli/study_options.hpp"
#include "results/report/comparison.hpp"
#include "results/store/file.hpp"
#include "support/files.hpp"
#include "support/process/installation.hpp"
#include "support/process/process.hpp"

namespace uflab {
namespace {

struct PlotOptions {
  StudyOptions study;
  std::string output;
  std::optional<std::string> control;
};

int plot_command(const PlotOptions& options) {
  // Python gets one whole file, so that merging and the summary have one implementation.
  const Results results = read_study(options.study);
  if (options.control) check_control(results, *options.control);
  const TemporaryFolder scratch(temporary_folder());
  const std::string python = python_for_analysis("plot");
  require_writable_folder(options.output);
  const std::filesystem::path file = scratch.path() / "results.h5";
  write_results_file(file, results);
  std::vector<std::string> arguments{file, "--output=" + options.output};
  if (options.control) arguments.push_back("--control=" + *options.control);
  const int status = run_program(python_command(python, "uflab.__main__", arguments));
  if (status == exit_done && options.control) {
    const Comparison comparison(Overview(results),
                                {.marks = marks_of_file(python, file, *options.control)});
    write_file(std::filesystem::path(options.output) / "marks.tex",
               render_latex(comparison_table(comparison)));
  }
  return status == exit_done || status == exit_bad_input ? status : exit_failed;
}

}  // namespace

void add_plot(const Command& program) {
  const auto [command, options] =
      program.add("plot", "Write a web page with figures and statistics", plot_command);
  add_study_options(command, options->study);
  command.text("-o,--output", options->output, "Folder to write in").required().shown_as("DIR");
  add_control_option(command, options->control);
}

}  // namespace uflab

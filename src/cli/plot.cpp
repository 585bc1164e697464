#include "cli/commands.hpp"
#include "cli/study_options.hpp"
#include "cli/test_options.hpp"
#include "results/report/test_tables.hpp"
#include "results/store/file.hpp"
#include "support/files.hpp"
#include "support/process/installation.hpp"
#include "support/process/process.hpp"

namespace uflab {
namespace {

struct PlotOptions {
  StudyOptions study;
  std::string output;
  TestOptions tests;
  std::vector<std::string> figures;
  bool separate = false;
  /// Options such as --x=seconds, which only Python checks and uses.
  std::vector<std::string> passed_on;
};

std::vector<std::string> page_arguments(const PlotOptions& options,
                                        const std::filesystem::path& file) {
  std::vector<std::string> arguments{file, "--output=" + options.output};
  if (options.tests.control) arguments.push_back("--control=" + *options.tests.control);
  if (options.tests.holm != "all") arguments.push_back("--holm=" + options.tests.holm);
  for (const std::string& figure : options.figures) arguments.push_back("--figure=" + figure);
  if (options.separate) arguments.emplace_back("--separate");
  arguments.insert(arguments.end(), options.passed_on.begin(), options.passed_on.end());
  return arguments;
}

int plot_command(const PlotOptions& options) {
  // Python gets one whole file, so that merging and the summary have one implementation.
  const Results results = read_study(options.study);
  check_tests(results, options.tests);
  const TemporaryFolder scratch(temporary_folder());
  const std::string python = python_for_analysis("plot");
  require_writable_folder(options.output);
  const std::filesystem::path file = scratch.path() / "results.h5";
  write_results_file(file, results);
  const int status =
      run_program(python_command(python, "uflab.__main__", page_arguments(options, file)));
  if (status == exit_done && options.figures.empty() && results.algorithms.size() > 1)
    write_latex_tables(results, statistics_of_file(python, file, options.tests), options.output);
  return status == exit_done || status == exit_bad_input ? status : exit_failed;
}

}  // namespace

void add_plot(const Command& program, const Registry& registry) {
  const auto [command, options] =
      program.add("plot", "Write a web page with figures and statistics", plot_command);
  add_study_options(command, options->study, registry);
  command.text("-o,--output", options->output, "Folder to write in").required().shown_as("DIR");
  add_test_options(command, options->tests);
  command.texts("--figure", options->figures, "Draw only this figure, and no page; may be repeated")
      .shown_as("NAME");
  const auto pass_on = [&parent = command, &passed_on = options->passed_on](
                           const std::string& name, const char* values, const char* help) {
    const auto keep = [name, &passed_on](const std::string& value) {
      passed_on.push_back(name + '=' + value);
    };
    parent.parsed(name, keep, help).shown_as(values);
  };
  pass_on("--x", "iterations|evaluations|seconds", "What curves are drawn over");
  pass_on("--y", "gap|cost", "What convergence shows");
  pass_on("--scale", "log|log-y|linear", "The scale of the curves' axes");
  pass_on("--average", "median|mean", "How curves average the runs");
  pass_on("--style", "FILE", "A Matplotlib style file, for size and fonts");
  command.flag("--separate", options->separate, "One instance to a file");
}

}  // namespace uflab

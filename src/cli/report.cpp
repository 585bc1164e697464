#include <algorithm>

#include "cli/commands.hpp"
#include "cli/study_options.hpp"
#include "results/report/comparison.hpp"

namespace uflab {
namespace {

struct ReportOptions {
  StudyOptions study;
  std::string format = "text";
  std::string layout;
  Measures measures;
  std::optional<std::string> control;
  std::vector<std::string> against;
};

bool is_wide(const ReportOptions& options) {
  const bool quotes_file =
      std::ranges::count(options.against, "paper") < std::ssize(options.against);
  const std::string reason = !options.measures.empty() ? "--columns"
                             : options.control         ? "--control"
                             : quotes_file             ? "--against FILE"
                                                       : "";
  if (options.layout == "long" && !reason.empty())
    throw InputError("{} needs the wide layout; leave out --layout long", reason);
  return options.layout == "wide" || !reason.empty();
}

void print_table(const Table& table, const std::string& format) {
  print(format == "latex"      ? render_latex(table)
        : format == "markdown" ? render_markdown(table)
                               : render_text(table));
}

void print_csv(const std::string& csv, const std::vector<std::string>& notes) {
  print(csv);
  for (const std::string& note : notes) log_line(note);
}

void print_long(const Results& results, const ReportOptions& options) {
  const Overview overview(results, !options.against.empty());
  if (options.format == "json") return print(summary_json(overview));
  if (options.format == "csv") return print_csv(summary_csv(overview), overview.notes);
  print_table(summary_table(overview), options.format);
}

void print_wide(const Results& results, const ReportOptions& options) {
  ComparisonOptions wanted{options.measures};
  for (const std::string& source : options.against) {
    wanted.quotations.push_back(source == "paper" ? quote_paper(results)
                                                  : read_quotation(source, results.instances));
  }
  if (options.control) wanted.marks = mark_against(results, *options.control);
  const Comparison comparison(Overview(results), wanted);
  if (options.format == "json") return print(comparison_json(comparison));
  if (options.format == "csv") return print_csv(comparison_csv(comparison), comparison.notes);
  print_table(comparison_table(comparison), options.format);
}

int report_command(const ReportOptions& options) {
  const auto print_layout = is_wide(options) ? print_wide : print_long;
  print_layout(read_study(options.study), options);
  return exit_done;
}

}  // namespace

void add_control_option(const Command& command, std::optional<std::string>& control) {
  const auto read = [&control](const std::string& label) { control = label; };
  command.parsed("--control", read, "Mark each algorithm +, = or - against this one")
      .shown_as("LABEL");
}

void add_report(const Command& program) {
  const auto [command, options] = program.add("report", "Print the summary table", report_command);
  add_study_options(command, options->study);
  command.choice("--format", options->format, {"text", "csv", "json", "markdown", "latex"},
                 "Default: text");
  command.choice("--layout", options->layout, {"long", "wide"},
                 "wide has a row per instance and a group of columns per algorithm");
  const auto read_columns = [&measures = options->measures](const std::string& list) {
    measures = parse_measures(list);
  };
  command.parsed("--columns", read_columns, "Of the wide layout: " + measure_names())
      .shown_as("A,B,...");
  add_control_option(command, options->control);
  command
      .texts("--against", options->against,
             "Set Sevkli and Guner's figures, or a file's, beside ours; may be repeated")
      .shown_as("paper|FILE.csv");
}

}  // namespace uflab

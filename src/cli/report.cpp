#include "results/report/report.hpp"

#include <algorithm>

#include "cli/commands.hpp"
#include "results/report/comparison.hpp"
#include "results/report/published.hpp"
#include "results/store/combine.hpp"
#include "support/log.hpp"

namespace uflab {
namespace {

struct ReportOptions {
  std::vector<std::string> files;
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
  const Comparison comparison(Overview(results, false), wanted);
  if (options.format == "json") return print(comparison_json(comparison));
  if (options.format == "csv") return print_csv(comparison_csv(comparison), comparison.notes);
  print_table(comparison_table(comparison), options.format);
}

int report_command(const ReportOptions& options) {
  const auto print_layout = is_wide(options) ? print_wide : print_long;
  print_layout(combine_experiments(options.files), options);
  return exit_done;
}

}  // namespace

void add_report(const Command& program) {
  const auto options = std::make_shared<ReportOptions>();
  const Command command = program.add("report", "Print the summary table",
                                      [options] { return report_command(*options); });
  command.texts("files", options->files, "Results files").required();
  command.choice("--format", options->format, {"text", "csv", "json", "markdown", "latex"},
                 "Default: text");
  command.choice("--layout", options->layout, {"long", "wide"},
                 "wide has a row per instance and a group of columns per algorithm");
  command
      .parsed(
          "--columns",
          [options](const std::string& list) { options->measures = parse_measures(list); },
          "Of the wide layout: " + measure_names())
      .shown_as("A,B,...");
  command
      .parsed(
          "--control", [options](const std::string& label) { options->control = label; },
          "Mark each algorithm +, = or - against this one")
      .shown_as("LABEL");
  command
      .texts("--against", options->against,
             "Set Sevkli and Guner's figures, or a file's, beside ours; may be repeated")
      .shown_as("paper|FILE.csv");
}

}  // namespace uflab

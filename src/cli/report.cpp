#include <algorithm>

#include "cli/commands.hpp"
#include "cli/study_options.hpp"
#include "cli/test_options.hpp"
#include "results/report/comparison.hpp"
#include "results/report/test_tables.hpp"

namespace uflab {
namespace {

// A double has no more.
constexpr int most_decimals = 15;

struct ReportOptions {
  StudyOptions study;
  std::string format = "text";
  std::string layout;
  Measures measures;
  Decimals decimals;
  TestOptions tests;
  std::string test;
  std::vector<std::string> against;
  bool rank_quoted = false;
};

// Returns the option that the long layout can't follow, or nothing.
std::string reason_for_wide(const ReportOptions& options) {
  const bool quotes_file =
      std::ranges::count(options.against, "paper") < std::ssize(options.against);
  return !options.measures.empty() ? "--columns"
         : options.tests.control   ? "--control"
         : quotes_file             ? "--against FILE"
         : options.rank_quoted     ? "--rank-quoted"
                                   : "";
}

void check_report_options(const ReportOptions& options) {
  if (!options.test.empty()) {
    if (!options.layout.empty() || !options.measures.empty())
      throw InputError("--test prints a table of its own; leave out --layout and --columns");
    if (!options.against.empty() && !options.rank_quoted)
      throw InputError("--test uses the figures of --against only with --rank-quoted");
  }
  if (const std::string reason = reason_for_wide(options);
      options.layout == "long" && !reason.empty())
    throw InputError("{} needs the wide layout; leave out --layout long", reason);
  if (options.rank_quoted && options.against.empty())
    throw InputError("--rank-quoted needs --against, for the figures to rank");
  if (options.decimals && (options.format == "csv" || options.format == "json"))
    throw InputError("--digits is for text, Markdown and LaTeX; {} has all digits", options.format);
  for (const Measure* measure : options.measures) {
    if (measure->needs_control() && !options.tests.control)
      throw InputError("--columns: {} compares with a control; add --control LABEL", measure->name);
  }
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

std::vector<Quotation> read_quotations(const Results& results, const ReportOptions& options) {
  std::vector<Quotation> quotations;
  quotations.reserve(options.against.size());
  for (const std::string& source : options.against) {
    quotations.push_back(source == "paper" ? quote_paper(results)
                                           : read_quotation(source, results.instances));
  }
  label_quoted(quotations, results.algorithms);
  if (options.rank_quoted) choose_ranked(quotations, results);
  return quotations;
}

void print_long(const Results& results, const ReportOptions& options) {
  const Overview overview(results, !options.against.empty());
  if (options.format == "json") return print(summary_json(overview));
  if (options.format == "csv") return print_csv(summary_csv(overview), overview.notes);
  print_table(summary_table(overview, options.decimals), options.format);
}

void print_wide(const Results& results, const ReportOptions& options) {
  ComparisonOptions wanted{
      options.measures, read_quotations(results, options), {}, options.decimals};
  if (wanted.measures.empty()) wanted.measures = default_measures(wanted.quotations);
  const Measure* rank = find_measure("rank");
  if (options.rank_quoted && std::ranges::count(wanted.measures, rank) == 0)
    wanted.measures.push_back(rank);
  if (options.tests.control || std::ranges::count(wanted.measures, rank) > 0) {
    const std::string python = python_for_analysis(options.tests.control ? "--control" : "a rank");
    wanted.statistics = statistics_of(python, results, options.tests, wanted.quotations);
  }
  const Comparison comparison(Overview(results), std::move(wanted));
  if (options.format == "json") return print(comparison_json(comparison));
  if (options.format == "csv") return print_csv(comparison_csv(comparison), comparison.notes);
  print_table(comparison_table(comparison), options.format);
}

void print_test(const Results& results, const ReportOptions& options) {
  const std::vector<Quotation> quotations = read_quotations(results, options);
  Overview overview(results);
  for (const Quotation& quotation : quotations) {
    overview.notes.push_back(fmt::format("Figures marked ({}) are from {}, and not measured here.",
                                         quotation.mark, quotation.source));
    overview.notes.insert(overview.notes.end(), quotation.notes.begin(), quotation.notes.end());
  }
  const Statistics statistics =
      statistics_of(python_for_analysis("--test"), results, options.tests, quotations);
  const TestTable table = test_table(options.test, overview, statistics, options.decimals);
  if (options.format == "json") return print(table.json);
  if (options.format == "csv") return print_csv(table.csv, table.rounded.notes);
  print_table(table.rounded, options.format);
}

int report_command(const ReportOptions& options) {
  check_report_options(options);
  const Results results = read_study(options.study);
  check_tests(results, options.tests);
  const bool is_wide = options.layout == "wide" || !reason_for_wide(options).empty();
  (!options.test.empty() ? print_test : is_wide ? print_wide : print_long)(results, options);
  return exit_done;
}

}  // namespace

void add_report(const Command& program, const Registry& registry) {
  const auto [command, options] = program.add("report", "Print the summary table", report_command);
  add_study_options(command, options->study, registry);
  command.choice("--format", options->format, {"text", "csv", "json", "markdown", "latex"},
                 "Default: text");
  command.choice("--layout", options->layout, {"long", "wide"},
                 "wide has a row per instance and a group of columns per algorithm");
  const auto read_columns = [&measures = options->measures](const std::string& list) {
    measures = parse_measures(list);
  };
  command.parsed("--columns", read_columns, "Of the wide layout: " + measure_names())
      .shown_as("A,B,...");
  command.number("--digits", options->decimals, 0, most_decimals, "Digits after the point");
  add_test_options(command, options->tests);
  command.choice("--test", options->test, {"friedman", "wilcoxon"},
                 "Print this test across instances, in place of the summary");
  command
      .texts("--against", options->against,
             "Set Sevkli and Guner's figures, or a file's, beside ours; may be repeated")
      .shown_as("paper|FILE.csv");
  command.flag("--rank-quoted", options->rank_quoted, "Rank the means of --against with ours");
}

}  // namespace uflab

// The summary table, whose columns are the "summary" of python/uflab/_tables.json. Their keys are:
//   value, up_to  the column of /summary that is shown, and the upper end if it is an interval
//   number, bold  how to round it (`number_text`), and which rows are bold (`bold_score`)
//   hide_zeros    the column is left out if all its values are 0
//   needs         a cell is blank where this value is NaN, and the column is left out if all are
//   optional      a narrow window omits it, and so does --against paper unless it has `paper`
//   paper         the paper's measure that follows it, with --against paper
//   legend        a sentence for the note under the table

#include <cmath>

#include <nlohmann/json.hpp>

#include "results/report/numbers.hpp"
#include "results/report/report.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

bool is_shown(const nlohmann::json& column, const Overview& overview) {
  if (overview.paper && column.contains("optional") && !column.contains("paper")) return false;
  return std::ranges::any_of(overview.rows, [&](const SummaryRow& row) {
    if (column.contains("hide_zeros")) return summary_value(row, column.value("value", "")) != 0;
    return !std::isnan(summary_value(row, column.value("needs", "runs")));
  });
}

std::string summary_text(const nlohmann::json& column, const SummaryRow& row, Decimals decimals) {
  const auto value = [&](const char* key) { return summary_value(row, column.value(key, "")); };
  if (std::isnan(value(column.contains("needs") ? "needs" : "value"))) return "-";
  const std::string kind = column.at("number");
  const std::string text = number_text(value("value"), kind, decimals);
  return column.contains("up_to") ? text + "-" + number_text(value("up_to"), kind, decimals) : text;
}

void add_summary_column(Table& table, const nlohmann::json& column, const Overview& overview,
                        Decimals decimals) {
  const auto score = [name = column.value("value", ""),
                      rule = column.value("bold", "")](const SummaryRow& row) {
    return row.competes ? bold_score(row, name, rule) : not_a_number;
  };
  std::vector<double> best(overview.results.instances.size(), HUGE_VAL);
  std::vector<int> competitors(best.size());
  for (const SummaryRow& row : overview.rows) {
    best[row.instance] = std::fmin(best[row.instance], score(row));
    competitors[row.instance] += row.competes ? 1 : 0;
  }
  const bool with_paper = overview.paper && column.contains("paper");
  table.columns.push_back({.title = column.at("title"), .optional = column.contains("optional")});
  if (with_paper) table.columns.push_back({"paper"});
  for (std::size_t k = 0; k < overview.rows.size(); ++k) {
    const SummaryRow& row = overview.rows[k];
    const bool bold = competitors[row.instance] > 1 && std::isfinite(score(row)) &&
                      score(row) == best[row.instance];
    std::vector<Table::Cell>& cells = table.rows[k].cells;
    cells.push_back({summary_text(column, row, decimals), bold});
    if (with_paper) cells.push_back({overview.paper_figure(row, column.value("paper", "")).text});
  }
}

}  // namespace

Table summary_table(const Overview& overview, Decimals decimals) {
  const Results& results = overview.results;
  const std::vector<SummaryRow>& rows = overview.rows;
  Table table{{{"Instance", false}, {"Algorithm", false}}, {}, overview.notes};
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const int instance = rows[k].instance;
    const bool is_first = k == 0 || rows[k - 1].instance != instance;
    const bool is_last = k + 1 == rows.size() || rows[k + 1].instance != instance;
    table.rows.push_back({.cells = {{results.instances[instance].name},
                                    {results.algorithms[rows[k].algorithm].label}},
                          .starts_group = is_first && !is_last});
  }
  std::vector<std::string> legend;
  for (const nlohmann::json& column : table_rules().at("summary")) {
    if (!is_shown(column, overview)) continue;
    add_summary_column(table, column, overview, decimals);
    if (column.contains("legend")) legend.push_back(column.at("legend"));
  }
  table.notes.push_back(join(legend, " "));
  return table;
}

}  // namespace uflab

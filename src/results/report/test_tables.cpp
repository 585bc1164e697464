#include "results/report/test_tables.hpp"

#include <cmath>

#include <nlohmann/json.hpp>

#include "results/report/comparison.hpp"
#include "support/csv_cells.hpp"
#include "support/error.hpp"
#include "support/files.hpp"
#include "support/json_text.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

/// An array of objects with the same keys, which are the columns of the page's CSV file.
using JsonRows = nlohmann::ordered_json;

JsonRows friedman_rows(const Statistics& statistics) {
  JsonRows rows;
  for (const auto& [label, rank] : statistics.mean_ranks) {
    rows.push_back({{"algorithm", label}, {"mean_rank", rank}});
    if (std::isnan(statistics.friedman_p)) continue;
    rows.back()["friedman_statistic"] = statistics.friedman_statistic;
    rows.back()["friedman_p"] = statistics.friedman_p;
  }
  return rows;
}

JsonRows wilcoxon_rows(const Statistics& statistics) {
  JsonRows rows;
  for (const Statistics::SignedRankTest& test : statistics.signed_rank_tests) {
    rows.push_back({{"first", test.first},
                    {"second", test.second},
                    {"wins", test.wins},
                    {"ties", test.ties},
                    {"losses", test.losses},
                    {"p", test.p},
                    {"p_holm", test.p_holm},
                    {"verdict", test.verdict},
                    {"holm", statistics.options.holm},
                    {"r_plus", test.r_plus},
                    {"r_minus", test.r_minus}});
  }
  return rows;
}

std::string rows_csv(const JsonRows& rows) {
  std::string text;
  for (const auto& column : rows.front().items()) append_cell(text, column.key());
  end_line(text);
  for (const JsonRows& row : rows) {
    for (const JsonRows& value : row) {
      if (value.is_string()) {
        append_cell(text, value.get<std::string>());
      } else {
        append_cell(text, value.get<double>());
      }
    }
    end_line(text);
  }
  return text;
}

Table friedman_table(const Statistics& statistics, Decimals decimals) {
  Table table{{{"Algorithm", false}, {"Mean rank"}}, {}, statistics.friedman_notes};
  for (const auto& [label, rank] : statistics.mean_ranks)
    table.rows.push_back({{{label}, {number_text(rank, "statistic", decimals)}}});
  if (std::isnan(statistics.friedman_p)) return table;
  const auto add_total = [&](const std::string& name, const std::string& text) {
    table.rows.push_back({.cells = {{name}, {text}}, .is_total = true});
  };
  add_total("Friedman's statistic",
            number_text(statistics.friedman_statistic, "statistic", decimals));
  add_total("p", number_text(statistics.friedman_p, "p", decimals));
  return table;
}

Table wilcoxon_table(const Statistics& statistics, Decimals decimals) {
  const bool is_corrected = statistics.options.holm != "none";
  Table table{{{"First", false}, {"Second", false}}, {}, statistics.signed_rank_notes};
  for (const char* title : {"Wins", "Ties", "Losses", "R+", "R-", "p"})
    table.columns.push_back({title});
  if (is_corrected) table.columns.push_back({"p (Holm)"});
  table.columns.push_back({"Verdict"});
  for (const Statistics::SignedRankTest& test : statistics.signed_rank_tests) {
    std::vector<Table::Cell> cells{{test.first}, {test.second}};
    for (const int count : {test.wins, test.ties, test.losses})
      cells.push_back({std::to_string(count)});
    for (const double sum : {test.r_plus, test.r_minus})
      cells.push_back({number_text(sum, "rank")});
    cells.push_back({number_text(test.p, "p", decimals)});
    if (is_corrected) cells.push_back({number_text(test.p_holm, "p", decimals)});
    cells.push_back({test.verdict});
    table.rows.push_back({std::move(cells)});
  }
  return table;
}

}  // namespace

TestTable test_table(const std::string& test, const Overview& overview,
                     const Statistics& statistics, Decimals decimals) {
  if (statistics.mean_ranks.empty()) {
    throw InputError(
        "--test {} needs two algorithms, and an instance on which every algorithm has a result",
        test);
  }
  const bool is_friedman = test == "friedman";
  Table table = (is_friedman ? friedman_table : wilcoxon_table)(statistics, decimals);
  for (const std::vector<std::string>* more : {&statistics.rank_notes, &overview.notes})
    table.notes.insert(table.notes.end(), more->begin(), more->end());
  const JsonRows rows = (is_friedman ? friedman_rows : wilcoxon_rows)(statistics);
  const JsonRows report{{test, rows}, {"notes", table.notes}};
  return {std::move(table), rows_csv(rows), json_text(report, 2) + '\n'};
}

void write_latex_tables(const Results& results, const Statistics& statistics,
                        const std::filesystem::path& folder) {
  const Overview overview(results);
  if (statistics.options.control) {
    const Comparison comparison(overview, {.statistics = statistics});
    write_file(folder / "marks.tex", render_latex(comparison_table(comparison)));
  }
  if (statistics.mean_ranks.empty()) return;
  for (const std::string test : {"friedman", "wilcoxon"}) {
    write_file(folder / (test + ".tex"),
               render_latex(test_table(test, overview, statistics).rounded));
  }
}

}  // namespace uflab

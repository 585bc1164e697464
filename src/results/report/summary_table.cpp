#include <algorithm>
#include <cmath>
#include <functional>
#include <span>

#include <fmt/format.h>

#include "results/report/numbers.hpp"
#include "results/report/published.hpp"
#include "results/report/report.hpp"

namespace uflab {
namespace {

struct Figure {
  std::string title;
  std::function<std::string(const SummaryRow&)> text;
  /// Lowest is best, and is set in bold. Empty for no bold.
  std::function<double(const SummaryRow&)> score = {};
  /// A narrow window goes without it.
  bool optional = false;
};

Figure lowest_wins(std::string title, double SummaryRow::*column, std::string (*format)(double)) {
  return {std::move(title), [=](const SummaryRow& row) { return format(row.*column); },
          [=](const SummaryRow& row) { return row.*column; }};
}

std::vector<Figure> choose_figures(const Overview& overview) {
  using Row = const SummaryRow&;
  std::vector<Figure> figures{{"Runs", [](Row row) { return std::to_string(row.runs); }}};
  const auto add_paper = [&](double Published::*column) {
    if (!overview.against_paper) return;
    figures.push_back({"paper", [&results = overview.results, column](Row row) {
                         return published_text(find_published(results.instances[row.instance],
                                                              results.algorithms[row.algorithm]).*
                                               column);
                       }});
  };
  if (std::ranges::any_of(overview.rows, [](Row row) { return row.missing > 0; })) {
    figures.push_back({"Missing", [](Row row) { return std::to_string(row.missing); }});
  }
  figures.push_back(lowest_wins("ARPE %", &SummaryRow::arpe, gap_text));
  add_paper(&Published::arpe);
  figures.push_back({"Hit rate", [](Row row) { return rate_text(row.hit_rate); },
                     [](Row row) { return row.hits > 0 ? -row.hit_rate : not_a_number; }});
  figures.push_back({"95% CI", [](Row row) {
                       return row.runs == 0 ? "-"
                                            : rate_text(row.hit_rate_low) + "-" +
                                                  rate_text(row.hit_rate_high);
                     }});
  figures.back().optional = true;
  add_paper(&Published::hit_rate);
  figures.push_back({"CPU s", [](Row row) { return seconds_text(row.best_cpu_seconds); }});
  add_paper(&Published::cpu_seconds);
  if (overview.against_paper) return figures;

  const std::size_t essential = figures.size();
  figures.push_back(lowest_wins("ERT s", &SummaryRow::ert_seconds, seconds_text));
  figures.push_back(lowest_wins("ERT evals", &SummaryRow::ert_evaluations,
                                [](double count) { return fixed_text(count, 0); }));
  figures.push_back(lowest_wins("Best", &SummaryRow::best, cost_text));
  figures.push_back(lowest_wins("Mean", &SummaryRow::mean, cost_text));
  figures.push_back(lowest_wins("Worst", &SummaryRow::worst, cost_text));
  figures.push_back({"Std dev", [](Row row) { return deviation_text(row.std); }});
  if (std::ranges::any_of(overview.rows, [](Row row) { return !std::isnan(row.lower_bound); })) {
    figures.push_back({"Bound", [](Row row) { return cost_text(row.lower_bound); }});
    figures.push_back({"Proven", [](Row row) {
                         return std::isnan(row.lower_bound) ? "-" : std::to_string(row.proven);
                       }});
  }
  for (Figure& figure : std::span(figures).subspan(essential)) figure.optional = true;
  return figures;
}

void add_instance(Table& table, const Results& results, std::span<const SummaryRow> rows,
                  const std::vector<Figure>& figures) {
  const std::size_t first = table.rows.size();
  for (const SummaryRow& row : rows) {
    table.rows.push_back(
        {{{results.instances[row.instance].name}, {results.algorithms[row.algorithm].label}}});
  }
  table.rows[first].starts_group = rows.size() > 1;
  const auto competes = [&](const SummaryRow& row) {
    return !is_prover(results.algorithms[row.algorithm]);
  };
  for (const Figure& figure : figures) {
    const bool contested = figure.score && std::ranges::count_if(rows, competes) > 1;
    double best = HUGE_VAL;
    for (const SummaryRow& row : rows) {
      if (contested && competes(row)) best = std::fmin(best, figure.score(row));
    }
    for (std::size_t k = 0; k < rows.size(); ++k) {
      table.rows[first + k].cells.push_back(
          {figure.text(rows[k]),
           std::isfinite(best) && competes(rows[k]) && figure.score(rows[k]) == best});
    }
  }
}

}  // namespace

Table summary_table(const Overview& overview) {
  const std::vector<Figure> figures = choose_figures(overview);
  Table table{{{"Instance", false}, {"Algorithm", false}}, {}, overview.notes};
  for (const Figure& figure : figures)
    table.columns.push_back({.title = figure.title, .optional = figure.optional});
  for (auto first = overview.rows.begin(); first != overview.rows.end();) {
    const auto last = std::find_if(first, overview.rows.end(), [&](const SummaryRow& row) {
      return row.instance != first->instance;
    });
    add_instance(table, overview.results, {first, last}, figures);
    first = last;
  }
  table.notes.emplace_back(
      "ARPE: mean gap to the reference. CI: Wilson interval. CPU: mean time to a run's best.");
  if (!overview.against_paper)
    table.notes.back() += " ERT: expected running time to the reference.";
  return table;
}

}  // namespace uflab

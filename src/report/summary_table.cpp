#include <algorithm>
#include <cmath>
#include <functional>
#include <span>

#include <fmt/format.h>

#include "report/published.hpp"
#include "report/report.hpp"

namespace uflab {
namespace {

std::string fixed(double value, int decimals) {
  return std::isnan(value) ? "-" : fmt::format("{:.{}f}", value, decimals);
}

// Three significant digits, but never fewer decimals than asked, so that a small gap isn't 0.00.
std::string significant(double value, int digits, int least_decimals) {
  if (value == 0 || !std::isfinite(value)) return fixed(value, least_decimals);
  const int magnitude = static_cast<int>(std::floor(std::log10(std::abs(value))));
  if (magnitude < -7 || magnitude > 14) return fmt::format("{:.{}e}", value, digits - 1);
  return fixed(value, std::max(least_decimals, digits - 1 - magnitude));
}

std::string gap_text(double percent) { return significant(percent, 1, 2); }
std::string seconds_text(double seconds) { return significant(seconds, 2, 0); }
std::string cost_text(double cost) {
  return cost >= 100 && cost < 1e15 ? fixed(cost, 2) : significant(cost, 6, 2);
}

// With the digits that were printed.
std::string paper_text(double value) {
  for (const int decimals : {2, 3}) {
    const double scale = std::pow(10, decimals);
    if (value == std::round(value * scale) / scale) return fixed(value, decimals);
  }
  return fixed(value, 5);
}

struct Figure {
  std::string title;
  std::function<std::string(const SummaryRow&)> text;
  /// Lowest is best, and is set in bold. Empty for no bold.
  std::function<double(const SummaryRow&)> score = {};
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
                         return paper_text(find_published(results.instances[row.instance],
                                                          results.algorithms[row.algorithm]).*
                                           column);
                       }});
  };
  if (std::ranges::any_of(overview.rows, [](Row row) { return row.missing > 0; })) {
    figures.push_back({"Missing", [](Row row) { return std::to_string(row.missing); }});
  }
  figures.push_back(lowest_wins("ARPE %", &SummaryRow::arpe, gap_text));
  add_paper(&Published::arpe);
  figures.push_back({"Hit rate", [](Row row) { return fixed(row.hit_rate, 2); },
                     [](Row row) { return row.hits > 0 ? -row.hit_rate : not_a_number; }});
  figures.push_back({"95% CI", [](Row row) {
                       return row.runs == 0
                                  ? "-"
                                  : fixed(row.hit_rate_low, 2) + "-" + fixed(row.hit_rate_high, 2);
                     }});
  add_paper(&Published::hit_rate);
  figures.push_back({"CPU s", [](Row row) { return seconds_text(row.best_cpu_seconds); }});
  add_paper(&Published::cpu_seconds);
  if (overview.against_paper) return figures;

  figures.push_back(lowest_wins("ERT s", &SummaryRow::ert_seconds, seconds_text));
  figures.push_back(lowest_wins("ERT evals", &SummaryRow::ert_evaluations,
                                [](double count) { return fixed(count, 0); }));
  figures.push_back(lowest_wins("Best", &SummaryRow::best, cost_text));
  figures.push_back(lowest_wins("Mean", &SummaryRow::mean, cost_text));
  figures.push_back(lowest_wins("Worst", &SummaryRow::worst, cost_text));
  figures.push_back({"Std dev", [](Row row) { return significant(row.std, 2, 2); }});
  if (std::ranges::any_of(overview.rows, [](Row row) { return !std::isnan(row.lower_bound); })) {
    figures.push_back({"Bound", [](Row row) { return cost_text(row.lower_bound); }});
    figures.push_back({"Proven", [](Row row) {
                         return std::isnan(row.lower_bound) ? "-" : std::to_string(row.proven);
                       }});
  }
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
  for (const Figure& figure : figures) {
    const bool contested = figure.score && rows.size() > 1;
    double best = HUGE_VAL;
    for (const SummaryRow& row : rows) best = contested ? std::fmin(best, figure.score(row)) : best;
    for (std::size_t k = 0; k < rows.size(); ++k) {
      table.rows[first + k].cells.push_back(
          {figure.text(rows[k]), std::isfinite(best) && figure.score(rows[k]) == best});
    }
  }
}

}  // namespace

Table summary_table(const Overview& overview) {
  const std::vector<Figure> figures = choose_figures(overview);
  Table table{{{"Instance", false}, {"Algorithm", false}}, {}, overview.notes};
  for (const Figure& figure : figures) table.columns.push_back({figure.title});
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

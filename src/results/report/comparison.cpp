#include "results/report/comparison.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "support/strings.hpp"

namespace uflab {
namespace {

/// One algorithm's row for each instance, or null where it has no runs.
using SummaryRows = std::vector<const SummaryRow*>;

/// The figures that were measured here.
class Measured {
 public:
  /// Fills in `instances`.
  Measured(const Overview& overview, std::vector<Comparison::Instance>& instances) {
    for (const SummaryRow& row : overview.rows) {
      if (!row.competes) continue;
      if (instances.empty() || instances.back().row != row.instance) {
        const std::string& name = overview.results.instances[row.instance].name;
        instances.push_back({row.instance, name, row.reference});
      }
      SummaryRows& rows = by_algorithm_[row.algorithm];
      rows.resize(instances.size());
      if (row.runs > 0) rows.back() = &row;
    }
    for (auto& [number, rows] : by_algorithm_) {
      rows.resize(instances.size());
      // An algorithm that hasn't begun would leave no instance for the others' totals.
      if (std::ranges::count(rows, nullptr) == std::ssize(rows)) continue;
      for (std::size_t k = 0; k < rows.size(); ++k) instances[k].is_common &= rows[k] != nullptr;
    }
  }

  const std::map<int, SummaryRows>& by_algorithm() const { return by_algorithm_; }

  bool wins(const Measure& measure, std::size_t instance, const SummaryRow& row) const {
    const double own = score(measure, &row);
    return by_algorithm_.size() > 1 && std::isfinite(own) &&
           std::ranges::none_of(by_algorithm_, [&](const auto& other) {
             return score(measure, other.second[instance]) < own;
           });
  }

 private:
  static double score(const Measure& measure, const SummaryRow* row) {
    return row == nullptr ? not_a_number : bold_score(*row, measure.column, measure.bold);
  }

  std::map<int, SummaryRows> by_algorithm_;
};

// A column that lacks a common instance gets no total, as that couldn't be compared with others.
void add_overall(Comparison::Column& column, const Comparison& comparison) {
  const Measure& measure = *column.measure;
  if (!comparison.has_overall() || measure.is_cost() || measure.name == "deviation") return;
  double sum = 0;
  double count = 0;
  for (std::size_t k = 0; k < column.figures.size(); ++k) {
    if (!comparison.instances[k].is_common) continue;
    sum += column.figures[k].value;
    ++count;
  }
  if (std::isnan(sum)) return;
  const double value = measure.name == "hits" ? sum : sum / count;
  column.overall = {value, {number_text(value, measure.number, comparison.decimals)}};
}

Comparison::Column our_column(const Measure& measure, const SummaryRows& rows,
                              const Measured& measured, const Comparison& comparison) {
  Comparison::Column column{&measure};
  const auto out_of = [&](std::int64_t runs) {
    return measure.name == "hits" ? fmt::format("/{}", runs) : "";
  };
  std::int64_t common_runs = 0;
  for (std::size_t instance = 0; instance < rows.size(); ++instance) {
    Comparison::Figure& figure = column.figures.emplace_back();
    const SummaryRow* row = rows[instance];
    if (row == nullptr) continue;
    figure.value = summary_value(*row, measure.column);
    figure.cell = {
        number_text(figure.value, measure.number, comparison.decimals) + out_of(row->runs),
        measured.wins(measure, instance, *row)};
    if (comparison.instances[instance].is_common) common_runs += row->runs;
  }
  add_overall(column, comparison);
  if (!std::isnan(column.overall.value)) column.overall.cell.text += out_of(common_runs);
  return column;
}

Comparison::Column quoted_column(const Measure& measure, const QuotedAlgorithm& quoted,
                                 const Comparison& comparison) {
  Comparison::Column column{&measure};
  for (const Comparison::Instance& instance : comparison.instances) {
    const QuotedFigure figure = quoted.figure(instance.row, &measure);
    column.figures.push_back({figure.value, {figure.text}});
  }
  add_overall(column, comparison);
  return column;
}

// Quoted figures are italic, and never bold.
void set_in_italics(Comparison::Column& column) {
  const auto slant = [](Comparison::Figure& figure) {
    figure.cell.bold = false;
    figure.cell.italic = !std::isnan(figure.value);
  };
  std::ranges::for_each(column.figures, slant);
  slant(column.overall);
  slant(column.mean_rank);
}

Comparison::Column rank_column(const std::string& label, const Statistics& statistics,
                               const Comparison& comparison) {
  Comparison::Column column{find_measure("rank")};
  for (const Comparison::Instance& instance : comparison.instances) {
    Comparison::Figure& figure = column.figures.emplace_back();
    const auto found = statistics.ranks.find({instance.name, label});
    if (found == statistics.ranks.end()) continue;
    const auto is_better = [&](const auto& other) {
      return statistics.ranks.at({instance.name, other.first}) < found->second;
    };
    const bool is_best =
        !statistics.mean_ranks.empty() && std::ranges::none_of(statistics.mean_ranks, is_better);
    figure = {found->second, {number_text(found->second, "rank"), is_best}};
  }
  for (const auto& [ranked, mean] : statistics.mean_ranks) {
    if (ranked != label) continue;
    column.mean_rank = {mean,
                        {number_text(mean, "statistic", comparison.decimals),
                         mean == statistics.mean_ranks.front().second}};
  }
  return column;
}

Statistics::Mark mark_of(const std::string& label, const Comparison::Instance& instance,
                         const Statistics& statistics) {
  const auto found = statistics.marks.find({instance.name, label});
  return found != statistics.marks.end() ? found->second : Statistics::Mark();
}

// The measure is p or a12.
Comparison::Column control_column(const Measure& measure, const std::string& label,
                                  const Statistics& statistics, const Comparison& comparison) {
  Comparison::Column column{&measure};
  for (const Comparison::Instance& instance : comparison.instances) {
    const Statistics::Mark mark = mark_of(label, instance, statistics);
    const double value = measure.name == "p" ? mark.p : mark.a12;
    column.figures.push_back({value, {number_text(value, measure.number, comparison.decimals)}});
  }
  return column;
}

void add_ours(Comparison& comparison, const std::string& label, const SummaryRows& rows,
              const Measured& measured, const ComparisonOptions& options) {
  Comparison::Algorithm algorithm{label};
  const bool is_rival = !comparison.control.empty() && label != comparison.control;
  for (const Measure* measure : options.measures) {
    if (!measure->from_tests()) {
      algorithm.columns.push_back(our_column(*measure, rows, measured, comparison));
    } else if (!measure->needs_control()) {
      algorithm.columns.push_back(rank_column(label, options.statistics.value(), comparison));
    } else if (is_rival) {
      algorithm.columns.push_back(control_column(*measure, label, *options.statistics, comparison));
    }
  }
  if (is_rival) {
    for (const Comparison::Instance& instance : comparison.instances)
      algorithm.verdicts.push_back(mark_of(label, instance, *options.statistics).verdict);
  }
  comparison.algorithms.push_back(std::move(algorithm));
}

void add_notes(Comparison& comparison, const std::vector<std::string>& notes) {
  comparison.notes.insert(comparison.notes.end(), notes.begin(), notes.end());
}

void add_quotation(Comparison& comparison, const Quotation& quotation,
                   const ComparisonOptions& options) {
  std::vector<Comparison::Algorithm>& algorithms = comparison.algorithms;
  std::vector<std::string> shown;
  std::vector<std::string> hidden;
  for (const QuotedAlgorithm& quoted : quotation.algorithms) {
    Comparison::Algorithm algorithm{quoted.label, quotation.source};
    for (const Measure* measure : options.measures) {
      if (quoted.has(measure)) {
        algorithm.columns.push_back(quoted_column(*measure, quoted, comparison));
      } else if (measure->name == "rank") {
        Comparison::Column ranks = rank_column(quoted.label, *options.statistics, comparison);
        if (!std::isnan(ranks.mean_rank.value)) algorithm.columns.push_back(std::move(ranks));
      }
    }
    if (algorithm.columns.empty()) {
      hidden.push_back(quoted.name);
      continue;
    }
    shown.push_back(quoted.label);
    std::ranges::for_each(algorithm.columns, set_in_italics);
    // A quoted algorithm goes after ours of the same name, or else at the end.
    auto place = std::ranges::find(algorithms, lower(quoted.name),
                                   [](const auto& ours) { return lower(ours.label); });
    if (place != algorithms.end()) ++place;
    algorithms.insert(place, std::move(algorithm));
  }
  std::vector<std::string>& notes = comparison.notes;
  if (!shown.empty()) {
    notes.push_back(
        fmt::format("Quoted from {}, and not measured here: {}.", quotation.source, listed(shown)));
  }
  if (!hidden.empty()) {
    notes.push_back(
        fmt::format("{} has none of these columns for {}.", quotation.source, listed(hidden)));
  }
  if (!quotation.about_times.empty() &&
      std::ranges::count(options.measures, find_measure("cpu")) > 0)
    notes.push_back(quotation.about_times);
  add_notes(comparison, quotation.notes);
}

}  // namespace

Measures default_measures(const std::vector<Quotation>& quotations) {
  Measures quoted;
  for (const Measure& measure : all_measures()) {
    const auto quotes_it = [&](const Quotation& quotation) {
      return std::ranges::any_of(quotation.algorithms,
                                 [&](const QuotedAlgorithm& other) { return other.has(&measure); });
    };
    if (std::ranges::any_of(quotations, quotes_it)) quoted.push_back(&measure);
  }
  return quoted.empty() ? parse_measures("mean,deviation,gap,hits") : quoted;
}

Comparison::Comparison(const Overview& overview, ComparisonOptions options)
    : decimals(options.decimals), notes(overview.notes) {
  if (options.measures.empty()) options.measures = default_measures(options.quotations);
  if (options.statistics) {
    control = options.statistics->options.control.value_or("");
    add_notes(*this, options.statistics->mark_notes);
    if (std::ranges::count(options.measures, find_measure("rank")) > 0)
      add_notes(*this, options.statistics->rank_notes);
  }
  const Measured measured(overview, instances);
  for (const auto& [number, rows] : measured.by_algorithm())
    add_ours(*this, overview.results.algorithms[number].label, rows, measured, options);
  for (const Quotation& quotation : options.quotations) add_quotation(*this, quotation, options);
}

bool Comparison::has_overall() const {
  return instances.size() > 1 && std::ranges::any_of(instances, &Instance::is_common);
}

int Comparison::total(const Algorithm& algorithm, std::string_view verdict) const {
  int count = 0;
  for (std::size_t k = 0; k < algorithm.verdicts.size(); ++k)
    count += instances[k].is_common && algorithm.verdicts[k] == verdict ? 1 : 0;
  return count;
}

}  // namespace uflab

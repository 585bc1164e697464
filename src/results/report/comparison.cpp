#include "results/report/comparison.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "results/report/numbers.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

using Instances = std::vector<Comparison::Instance>;
/// One algorithm's row for each instance, or null where it has no runs.
using SummaryRows = std::vector<const SummaryRow*>;

Measures choose_measures(const ComparisonOptions& options) {
  if (!options.measures.empty()) return options.measures;
  Measures quoted;
  for (const Measure& measure : all_measures()) {
    const auto quotes_it = [&](const Quotation& quotation) {
      return std::ranges::any_of(quotation.algorithms,
                                 [&](const QuotedAlgorithm& other) { return other.has(&measure); });
    };
    if (std::ranges::any_of(options.quotations, quotes_it)) quoted.push_back(&measure);
  }
  return quoted.empty() ? parse_measures("mean,deviation,gap,hits") : quoted;
}

bool wins(const Measure& measure, std::size_t instance, const SummaryRows& own,
          const std::map<int, SummaryRows>& all) {
  const auto score = [&](const SummaryRows& rows) {
    return rows[instance] != nullptr ? bold_score(*rows[instance], measure.column, measure.bold)
                                     : not_a_number;
  };
  return all.size() > 1 && std::isfinite(score(own)) &&
         std::ranges::none_of(all,
                              [&](const auto& other) { return score(other.second) < score(own); });
}

// A column that lacks an instance gets no total, since that couldn't be compared with the others.
void add_overall(Comparison::Column& column) {
  double sum = 0;
  for (const Comparison::Figure& figure : column.figures) sum += figure.value;
  const Measure& measure = *column.measure;
  if (std::isnan(sum) || measure.is_cost() || measure.name == "deviation") return;
  const auto count = static_cast<double>(column.figures.size());
  column.overall.text = number_text(measure.name == "hits" ? sum : sum / count, measure.number);
}

Comparison::Column our_column(const Measure& measure, const SummaryRows& rows,
                              const std::map<int, SummaryRows>& all) {
  Comparison::Column column{&measure};
  const auto out_of = [&](std::int64_t runs) {
    return measure.name == "hits" ? fmt::format("/{}", runs) : "";
  };
  std::int64_t runs = 0;
  for (std::size_t instance = 0; instance < rows.size(); ++instance) {
    Comparison::Figure& figure = column.figures.emplace_back();
    const SummaryRow* row = rows[instance];
    if (row == nullptr) continue;
    figure.value = summary_value(*row, measure.column);
    figure.cell = {number_text(figure.value, measure.number) + out_of(row->runs),
                   wins(measure, instance, rows, all)};
    runs += row->runs;
  }
  add_overall(column);
  if (!column.overall.text.empty()) column.overall.text += out_of(runs);
  return column;
}

Comparison::Column quoted_column(const Measure& measure, const QuotedAlgorithm& quoted,
                                 const Instances& instances) {
  Comparison::Column column{&measure};
  for (const Comparison::Instance& instance : instances) {
    const QuotedFigure figure = quoted.figure(instance.row, &measure);
    column.figures.push_back(
        {figure.value, {.text = figure.text, .italic = !std::isnan(figure.value)}});
  }
  add_overall(column);
  column.overall.italic = !column.overall.text.empty();
  return column;
}

void add_verdicts(Comparison& comparison, const Marks& marks) {
  comparison.control = marks.control;
  for (Comparison::Algorithm& algorithm : comparison.algorithms) {
    if (algorithm.label == marks.control) continue;
    for (const Comparison::Instance& instance : comparison.instances) {
      const auto found = marks.verdicts.find({instance.name, algorithm.label});
      algorithm.verdicts.push_back(found != marks.verdicts.end() ? found->second : "");
    }
  }
  comparison.notes.insert(comparison.notes.end(), marks.notes.begin(), marks.notes.end());
}

// A quoted algorithm goes after ours of the same name, or else at the end.
void insert_quoted(std::vector<Comparison::Algorithm>& algorithms, Comparison::Algorithm quoted,
                   const std::string& mark) {
  const auto has_label = [&](const std::string& label) {
    return std::ranges::count(algorithms, label, &Comparison::Algorithm::label) > 0;
  };
  const std::string name = quoted.label;
  auto place = std::ranges::find(
      algorithms, lower(name), [](const Comparison::Algorithm& ours) { return lower(ours.label); });
  if (place != algorithms.end()) ++place;
  quoted.label = fmt::format("{} ({})", name, mark);
  for (int number = 2; has_label(quoted.label); ++number)
    quoted.label = fmt::format("{} ({} {})", name, mark, number);
  algorithms.insert(place, std::move(quoted));
}

void add_quotation(Comparison& comparison, const Quotation& quotation, const Measures& measures) {
  std::vector<std::string> hidden;
  for (const QuotedAlgorithm& quoted : quotation.algorithms) {
    Comparison::Algorithm algorithm{quoted.name, quotation.source};
    for (const Measure* measure : measures) {
      if (quoted.has(measure))
        algorithm.columns.push_back(quoted_column(*measure, quoted, comparison.instances));
    }
    if (algorithm.columns.empty()) {
      hidden.push_back(quoted.name);
    } else {
      insert_quoted(comparison.algorithms, std::move(algorithm), quotation.mark);
    }
  }
  std::vector<std::string> shown;
  for (const Comparison::Algorithm& algorithm : comparison.algorithms) {
    if (algorithm.quoted_from == quotation.source) shown.push_back(algorithm.label);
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
  if (!quotation.about_times.empty() && std::ranges::count(measures, find_measure("cpu")) > 0)
    notes.push_back(quotation.about_times);
  notes.insert(notes.end(), quotation.notes.begin(), quotation.notes.end());
}

}  // namespace

Comparison::Comparison(const Overview& overview, const ComparisonOptions& options)
    : notes(overview.notes) {
  const Results& results = overview.results;
  std::map<int, SummaryRows> by_algorithm;
  for (const SummaryRow& row : overview.rows) {
    if (!row.competes) continue;
    if (instances.empty() || instances.back().row != row.instance)
      instances.push_back({row.instance, results.instances[row.instance].name, row.reference});
    SummaryRows& rows = by_algorithm[row.algorithm];
    rows.resize(instances.size());
    if (row.runs > 0) rows.back() = &row;
  }
  for (auto& [number, rows] : by_algorithm) rows.resize(instances.size());

  const Measures measures = choose_measures(options);
  for (const auto& [number, rows] : by_algorithm) {
    algorithms.push_back({results.algorithms[number].label});
    for (const Measure* measure : measures)
      algorithms.back().columns.push_back(our_column(*measure, rows, by_algorithm));
  }
  if (options.marks) add_verdicts(*this, *options.marks);
  for (const Quotation& quotation : options.quotations) add_quotation(*this, quotation, measures);
}

}  // namespace uflab

#include <algorithm>

#include <nlohmann/json.hpp>

#include "results/report/comparison.hpp"
#include "results/report/numbers.hpp"
#include "support/csv_cells.hpp"

namespace uflab {
namespace {

using Json = nlohmann::ordered_json;

std::string sign_of(const std::string& verdict) {
  return verdict == "better" ? "+" : verdict == "worse" ? "-" : verdict.empty() ? "" : "=";
}

// `cell(instance)` gives the cells above the last row.
template <typename CellOf>
void add_column(Table& table, Table::Column column, CellOf cell, Table::Cell overall) {
  table.columns.push_back(std::move(column));
  for (std::size_t row = 0; row + 1 < table.rows.size(); ++row)
    table.rows[row].cells.push_back(cell(row));
  table.rows.back().cells.push_back(std::move(overall));
}

void add_algorithm(Table& table, const Comparison::Algorithm& algorithm, bool is_control) {
  const std::string group = algorithm.label + (is_control ? " (control)" : "");
  for (const Comparison::Column& column : algorithm.columns) {
    add_column(
        table, {.title = column.measure->title, .group = group},
        [&](std::size_t row) { return column.figures[row].cell; }, column.overall);
  }
  if (algorithm.verdicts.empty()) return;
  const auto count = [&](const char* verdict) {
    return std::ranges::count(algorithm.verdicts, verdict);
  };
  add_column(table, {.title = "+/=/-", .group = group, .signs = true},
             [&](std::size_t row) { return Table::Cell{sign_of(algorithm.verdicts[row])}; },
             {fmt::format("{}/{}/{}", count("better"), count("tie"), count("worse"))});
}

Measures measures_shown(const Comparison& comparison) {
  Measures shown;
  for (const Comparison::Algorithm& algorithm : comparison.algorithms) {
    for (const Comparison::Column& column : algorithm.columns) {
      if (std::ranges::count(shown, column.measure) == 0) shown.push_back(column.measure);
    }
  }
  return shown;
}

}  // namespace

Table comparison_table(const Comparison& comparison) {
  const std::vector<Comparison::Instance>& instances = comparison.instances;
  Table table{{}, std::vector<Table::Row>(instances.size() + 1), comparison.notes};
  table.rows.back().is_total = true;
  add_column(table, {"Instance", false},
             [&](std::size_t row) { return Table::Cell{instances[row].name}; }, {"All"});
  const Measures measures = measures_shown(comparison);
  if (std::ranges::any_of(measures, &Measure::is_cost)) {
    add_column(
        table, {.title = "Reference", .optional = true},
        [&](std::size_t row) { return Table::Cell{number_text(instances[row].reference, "cost")}; },
        {});
  }
  for (const Comparison::Algorithm& algorithm : comparison.algorithms)
    add_algorithm(table, algorithm, algorithm.label == comparison.control);

  std::vector<std::string> legend;
  for (const Measure* measure : measures) {
    if (!measure->meaning.empty()) legend.push_back(measure->title + ": " + measure->meaning + ".");
  }
  const auto is_empty = [](const Table::Cell& cell) { return cell.text.empty(); };
  const std::vector<Table::Cell>& overall = table.rows.back().cells;
  if (instances.size() < 2 || std::all_of(overall.begin() + 1, overall.end(), is_empty)) {
    table.rows.pop_back();
  } else if (!legend.empty()) {
    const bool has_hits = std::ranges::count(measures, find_measure("hits")) > 0;
    legend.push_back(fmt::format("All: the mean over the instances{}.",
                                 has_hits ? ", and the sum of the hits" : ""));
  }
  if (!legend.empty()) table.notes.push_back(join(legend, " "));
  return table;
}

std::string comparison_csv(const Comparison& comparison) {
  std::string text = "instance,reference,";
  for (const Comparison::Algorithm& algorithm : comparison.algorithms) {
    for (const Comparison::Column& column : algorithm.columns)
      append_cell(text, algorithm.label + ": " + column.measure->name);
    if (!algorithm.verdicts.empty()) append_cell(text, algorithm.label + ": mark");
  }
  end_line(text);
  for (std::size_t row = 0; row < comparison.instances.size(); ++row) {
    append_cell(text, comparison.instances[row].name);
    append_cell(text, comparison.instances[row].reference);
    for (const Comparison::Algorithm& algorithm : comparison.algorithms) {
      for (const Comparison::Column& column : algorithm.columns)
        append_cell(text, column.figures[row].value);
      if (!algorithm.verdicts.empty()) append_cell(text, algorithm.verdicts[row]);
    }
    end_line(text);
  }
  return text;
}

std::string comparison_json(const Comparison& comparison) {
  const auto or_null = [](const std::string& text) { return text.empty() ? Json() : Json(text); };
  Json report{{"instances", Json::array()},
              {"algorithms", Json::array()},
              {"control", or_null(comparison.control)},
              {"notes", comparison.notes}};
  for (const Comparison::Instance& instance : comparison.instances) {
    report["instances"].push_back(
        {{"instance", instance.name}, {"reference", instance.reference}, {"figures", Json()}});
  }
  for (const Comparison::Algorithm& algorithm : comparison.algorithms) {
    Json about{{"label", algorithm.label}, {"quoted_from", or_null(algorithm.quoted_from)}};
    for (std::size_t row = 0; row < comparison.instances.size(); ++row) {
      Json& figures = report["instances"][row]["figures"][algorithm.label];
      for (const Comparison::Column& column : algorithm.columns)
        figures[column.measure->name] = column.figures[row].value;
      if (!algorithm.verdicts.empty()) figures["mark"] = or_null(algorithm.verdicts[row]);
    }
    if (!algorithm.verdicts.empty()) {
      for (const char* verdict : {"better", "tie", "worse"})
        about["marks"][verdict] = std::ranges::count(algorithm.verdicts, verdict);
    }
    report["algorithms"].push_back(std::move(about));
  }
  return report.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace uflab

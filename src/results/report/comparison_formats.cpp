#include <algorithm>
#include <cmath>

#include <nlohmann/json.hpp>

#include "results/report/comparison.hpp"
#include "support/csv_cells.hpp"
#include "support/json_text.hpp"

namespace uflab {
namespace {

using Json = nlohmann::ordered_json;

std::string sign_of(const std::string& verdict) {
  return verdict == "better" ? "+" : verdict == "worse" ? "-" : verdict.empty() ? "" : "=";
}

// `cell(instance)` gives the cells above the last two rows.
template <typename CellOf>
void add_column(Table& table, Table::Column column, CellOf cell, Table::Cell overall = {},
                Table::Cell mean_rank = {}) {
  table.columns.push_back(std::move(column));
  const std::size_t instances = table.rows.size() - 2;
  for (std::size_t row = 0; row < instances; ++row) table.rows[row].cells.push_back(cell(row));
  table.rows[instances].cells.push_back(std::move(overall));
  table.rows.back().cells.push_back(std::move(mean_rank));
}

void add_algorithm(Table& table, const Comparison::Algorithm& algorithm,
                   const Comparison& comparison) {
  const bool is_control = algorithm.label == comparison.control;
  const std::string group = algorithm.label + (is_control ? " (control)" : "");
  for (const Comparison::Column& column : algorithm.columns) {
    add_column(
        table, {.title = column.measure->title, .group = group},
        [&](std::size_t row) { return column.figures[row].cell; }, column.overall.cell,
        column.mean_rank.cell);
  }
  if (algorithm.verdicts.empty()) return;
  const auto count = [&](const char* verdict) { return comparison.total(algorithm, verdict); };
  const std::string totals = fmt::format("{}/{}/{}", count("better"), count("tie"), count("worse"));
  add_column(table, {.title = "+/=/-", .group = group, .signs = true},
             [&](std::size_t row) { return Table::Cell{sign_of(algorithm.verdicts[row])}; },
             {comparison.has_overall() ? totals : ""});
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

// Whether the row All has anything in it.
bool shows_overall(const Comparison& comparison) {
  const auto has_total = [](const Comparison::Algorithm& algorithm) {
    return !algorithm.verdicts.empty() ||
           std::ranges::any_of(algorithm.columns, [](const Comparison::Column& column) {
             return !std::isnan(column.overall.value);
           });
  };
  return comparison.has_overall() && std::ranges::any_of(comparison.algorithms, has_total);
}

// The comparison's notes, and what the row All leaves out.
std::vector<std::string> notes_with_totals(const Comparison& comparison) {
  std::vector<std::string> notes = comparison.notes;
  std::vector<std::string> left_out;
  for (const Comparison::Instance& instance : comparison.instances) {
    if (!instance.is_common) left_out.push_back(instance.name);
  }
  const std::size_t all = comparison.instances.size();
  if (left_out.size() == all && all > 1) {
    notes.emplace_back("There is no row All, since no instance has runs of every algorithm.");
  } else if (!left_out.empty() && shows_overall(comparison)) {
    notes.push_back(fmt::format(
        "All is over the {} of {} instances on which every algorithm has runs. It leaves out {}.",
        all - left_out.size(), all, listed(left_out)));
  }
  return notes;
}

// JSON has null for infinity as for NaN, so a list says which figures are infinite.
void set_figure(Json& figures, const Measure& measure, double value) {
  figures[measure.name] = value;
  if (std::isinf(value)) figures["infinite"].push_back(measure.name);
}

Json describe_algorithm(const Comparison::Algorithm& algorithm, const Comparison& comparison) {
  const std::string& source = algorithm.quoted_from;
  Json about{{"label", algorithm.label}, {"quoted_from", source.empty() ? Json() : Json(source)}};
  if (!algorithm.verdicts.empty()) {
    for (const char* verdict : {"better", "tie", "worse"})
      about["marks"][verdict] = comparison.total(algorithm, verdict);
  }
  if (shows_overall(comparison)) about["overall"] = Json::object();
  for (const Comparison::Column& column : algorithm.columns) {
    if (!std::isnan(column.overall.value))
      set_figure(about["overall"], *column.measure, column.overall.value);
    if (column.measure->name == "rank") about["mean_rank"] = column.mean_rank.value;
  }
  return about;
}

}  // namespace

Table comparison_table(const Comparison& comparison) {
  const std::vector<Comparison::Instance>& instances = comparison.instances;
  Table table{{}, std::vector<Table::Row>(instances.size()), notes_with_totals(comparison)};
  table.rows.resize(instances.size() + 2, {.cells = {}, .is_total = true});
  add_column(table, {"Instance", false},
             [&](std::size_t row) { return Table::Cell{instances[row].name}; }, {"All"},
             {"Mean rank"});
  const Measures measures = measures_shown(comparison);
  if (std::ranges::any_of(measures, &Measure::is_cost)) {
    add_column(table, {.title = "Reference", .optional = true}, [&](std::size_t row) {
      return Table::Cell{number_text(instances[row].reference, "cost", comparison.decimals)};
    });
  }
  for (const Comparison::Algorithm& algorithm : comparison.algorithms)
    add_algorithm(table, algorithm, comparison);
  const auto is_empty = [](const Table::Cell& cell) { return cell.text.empty(); };
  std::erase_if(table.rows, [&](const Table::Row& row) {
    return row.is_total && std::all_of(row.cells.begin() + 1, row.cells.end(), is_empty);
  });

  std::vector<std::string> legend;
  for (const Measure* measure : measures) {
    if (!measure->meaning.empty()) legend.push_back(measure->title + ": " + measure->meaning + ".");
  }
  if (shows_overall(comparison) && !legend.empty()) {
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
              {"notes", notes_with_totals(comparison)}};
  for (const Comparison::Instance& instance : comparison.instances) {
    report["instances"].push_back(
        {{"instance", instance.name}, {"reference", instance.reference}, {"figures", Json()}});
  }
  for (const Comparison::Algorithm& algorithm : comparison.algorithms) {
    for (std::size_t row = 0; row < comparison.instances.size(); ++row) {
      Json& figures = report["instances"][row]["figures"][algorithm.label] = Json::object();
      for (const Comparison::Column& column : algorithm.columns)
        set_figure(figures, *column.measure, column.figures[row].value);
      if (!algorithm.verdicts.empty()) figures["mark"] = or_null(algorithm.verdicts[row]);
    }
    report["algorithms"].push_back(describe_algorithm(algorithm, comparison));
  }
  return json_text(report, 2) + '\n';
}

}  // namespace uflab

#include "results/report/measures.hpp"

#include <algorithm>
#include <functional>
#include <map>
#include <sstream>

#include "support/error.hpp"
#include "support/strings.hpp"

namespace uflab {

double summary_value(const SummaryRow& row, std::string_view column) {
  static const auto readers = [] {
    std::map<std::string_view, std::function<double(const SummaryRow&)>> by_name;
    for_each_column<SummaryRow>([&](std::string_view name, auto value_in) {
      if constexpr (std::is_invocable_r_v<double, decltype(value_in), const SummaryRow&>)
        by_name[name] = value_in;
    });
    by_name["median"] = &SummaryRow::median;
    return by_name;
  }();
  return readers.at(column)(row);
}

double bold_score(const SummaryRow& row, std::string_view column, std::string_view rule) {
  if (rule == "lowest") return summary_value(row, column);
  return rule == "most_hits" && row.hits > 0 ? -row.hit_rate : not_a_number;
}

const std::vector<Measure>& all_measures() {
  static const std::vector<Measure> measures{
      {"best", "best", "Best", "cost", "lowest"},
      {"worst", "worst", "Worst", "cost", "lowest"},
      {"mean", "mean", "Mean", "cost", "lowest"},
      {"median", "median", "Median", "cost", "lowest"},
      {"deviation", "std", "Std dev", "deviation", ""},
      {"gap", "arpe", "Gap %", "gap", "lowest", "mean excess over the reference cost (ARPE)"},
      {"hits", "hits", "Hits", "count", "most_hits", "runs that reach the reference cost"},
      {"hit_rate", "hit_rate", "Hit rate", "rate", "most_hits",
       "share of runs that reach the reference cost"},
      {"cpu", "best_cpu_seconds", "CPU s", "seconds", "", "mean time to a run's best"},
      {"time", "cpu_seconds", "Time s", "seconds", "", "mean CPU time of a whole run"},
      {"evaluations", "evaluations", "Evals", "count", "", "mean evaluations in a run"},
      {"rank", "rank", "Rank", "rank", "lowest"},
      {"p", "p", "p", "p", "", "the p-value behind the mark"},
      {"a12", "a12", "A12", "statistic", "",
       "chance that a run costs less than one of the control's, ties counting half"}};
  return measures;
}

std::string measure_names() {
  std::vector<std::string> names;
  for (const Measure& measure : all_measures()) names.push_back(measure.name);
  return join(names, ", ");
}

const Measure* find_measure(std::string_view name) {
  std::string plain = lower(trim(name));
  std::ranges::replace_if(
      plain, [](char letter) { return letter == ' ' || letter == '-'; }, '_');
  for (const Measure& measure : all_measures()) {
    if (plain == measure.name || plain == measure.column) return &measure;
  }
  return nullptr;
}

Measures parse_measures(const std::string& list) {
  Measures measures;
  std::istringstream names(list + ',');
  for (std::string name; std::getline(names, name, ',');) {
    const Measure* measure = find_measure(name);
    if (measure == nullptr) {
      throw InputError("--columns: there is no column {}; choose from {}", in_quotes(name),
                       measure_names());
    }
    if (std::ranges::count(measures, measure) > 0)
      throw InputError("--columns: {} is there twice", measure->name);
    measures.push_back(measure);
  }
  return measures;
}

}  // namespace uflab

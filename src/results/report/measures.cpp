#include "results/report/measures.hpp"

#include <algorithm>
#include <sstream>

#include "results/report/numbers.hpp"
#include "support/error.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

template <auto Column>
double read(const SummaryRow& row) {
  return static_cast<double>(row.*Column);
}

std::string count_text(double count) { return fixed_text(count, 0); }

}  // namespace

const std::vector<Measure>& all_measures() {
  using enum Measure::Winner;
  static const std::vector<Measure> measures{
      {"best", "best", "Best", "", read<&SummaryRow::best>, cost_text, lowest, true},
      {"worst", "worst", "Worst", "", read<&SummaryRow::worst>, cost_text, lowest, true},
      {"mean", "mean", "Mean", "", read<&SummaryRow::mean>, cost_text, lowest, true},
      {"deviation", "std", "Std dev", "", read<&SummaryRow::std>, deviation_text, none},
      {"gap", "arpe", "Gap %", "mean excess over the reference cost (ARPE)",
       read<&SummaryRow::arpe>, gap_text},
      {"hits", "hits", "Hits", "runs that reach the reference cost", read<&SummaryRow::hits>,
       count_text, most_hits},
      {"hit_rate", "hit_rate", "Hit rate", "share of runs that reach the reference cost",
       read<&SummaryRow::hit_rate>, rate_text, most_hits},
      {"cpu", "best_cpu_seconds", "CPU s", "mean time to a run's best",
       read<&SummaryRow::best_cpu_seconds>, seconds_text, none},
      {"evaluations", "evaluations", "Evals", "mean evaluations in a run",
       read<&SummaryRow::evaluations>, count_text, none}};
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
    if (plain == measure.name || plain == measure.summary_name) return &measure;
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

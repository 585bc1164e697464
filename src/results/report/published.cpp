#include <algorithm>
#include <array>
#include <cmath>

#include "results/report/numbers.hpp"
#include "results/report/quoted.hpp"

namespace uflab {
namespace {

constexpr std::array<std::string_view, 4> paper_algorithms{"pso", "pso-ls", "ga", "esa"};
constexpr std::array<std::string_view, 3> paper_measures{"gap", "hit_rate", "cpu"};

/// A row of Sevkli and Guner's Tables 2 and 3. For ga and esa, the gap is what they call the
/// "deviation", which has no stated unit.
struct PaperRow {
  std::string_view fingerprint;
  double figures[paper_algorithms.size()][paper_measures.size()];
};

constexpr double unstated = not_a_number;

// clang-format off
constexpr std::array<PaperRow, 15> paper_rows{{
  {"17df09693c523815", {{0.05, 0.87, 0.12}, {0.00, 1.00, 0.01}, {0.00, unstated, 0.287}, {0.00, unstated, 0.041}}},  // cap71
  {"ff102ed510f5dca5", {{0.07, 0.80, 0.16}, {0.00, 1.00, 0.01}, {0.00, unstated, 0.322}, {0.00, unstated, 0.028}}},  // cap72
  {"87254bdb7fa192f0", {{0.06, 0.63, 0.27}, {0.00, 1.00, 0.01}, {0.00033, unstated, 0.773}, {0.00, unstated, 0.031}}},  // cap73
  {"e1269cd572a80661", {{0.07, 0.73, 0.21}, {0.00, 1.00, 0.01}, {0.00, unstated, 0.200}, {0.00, unstated, 0.018}}},  // cap74
  {"6d4bfe04028c6be0", {{0.14, 0.53, 0.67}, {0.00, 1.00, 0.08}, {0.00020, unstated, 0.801}, {0.00, unstated, 0.256}}},  // cap101
  {"44a7d1b902317eb0", {{0.15, 0.40, 0.85}, {0.00, 1.00, 0.02}, {0.00, unstated, 0.896}, {0.00, unstated, 0.098}}},  // cap102
  {"ab314f2c6c90fd67", {{0.16, 0.20, 1.08}, {0.00, 1.00, 0.07}, {0.00015, unstated, 1.371}, {0.00, unstated, 0.119}}},  // cap103
  {"9afe4c7f48c95cd7", {{0.18, 0.70, 0.47}, {0.00, 1.00, 0.02}, {0.00, unstated, 0.514}, {0.00, unstated, 0.026}}},  // cap104
  {"78299178a8e7fe9d", {{0.75, 0.07, 4.26}, {0.00, 1.00, 0.57}, {0.00065, unstated, 6.663}, {0.00008, unstated, 2.506}}},  // cap131
  {"c7920ece5b3f17cb", {{0.78, 0.00, 4.56}, {0.00, 1.00, 0.18}, {0.00, unstated, 5.274}, {0.00, unstated, 0.446}}},  // cap132
  {"1d6001f3a000c64e", {{0.73, 0.00, 4.58}, {0.00, 1.00, 0.42}, {0.00037, unstated, 7.189}, {0.00002, unstated, 0.443}}},  // cap133
  {"26a6af37092a6449", {{0.89, 0.10, 4.15}, {0.00, 1.00, 0.09}, {0.00, unstated, 2.573}, {0.00, unstated, 0.079}}},  // cap134
  {"5d682f9afe693e01", {{22.01, 0.00, 13.64}, {0.00, 1.00, 3.03}, {0.00, unstated, 184.422}, {0.00, unstated, 17.930}}},  // capa
  {"1e00a926b967d0f2", {{10.75, 0.00, 16.58}, {0.00, 1.00, 5.18}, {0.00172, unstated, 510.445}, {0.00070, unstated, 91.937}}},  // capb
  {"fb4c5ff40fbf4bbc", {{9.72, 0.00, 24.18}, {0.02, 0.50, 8.43}, {0.00131, unstated, 591.516}, {0.00119, unstated, 131.345}}},  // capc
}};
// clang-format on

// The paper prints two, three or five decimals.
std::string published_text(double value) {
  for (const int decimals : {2, 3}) {
    const double scale = std::pow(10, decimals);
    if (value == std::round(value * scale) / scale) return fixed_text(value, decimals);
  }
  return fixed_text(value, 5);
}

QuotedAlgorithm quote_algorithm(const std::string& name,
                                const std::vector<InstanceRow>& instances) {
  QuotedAlgorithm quoted{name};
  const auto algorithm = std::ranges::find(paper_algorithms, name) - paper_algorithms.begin();
  if (algorithm == std::ssize(paper_algorithms)) return quoted;
  for (int instance = 0; instance < std::ssize(instances); ++instance) {
    const auto row =
        std::ranges::find(paper_rows, instances[instance].fingerprint, &PaperRow::fingerprint);
    if (row == paper_rows.end()) continue;
    for (std::size_t k = 0; k < paper_measures.size(); ++k) {
      if (const double value = row->figures[algorithm][k]; !std::isnan(value))
        quoted.figures[{instance, find_measure(paper_measures[k])}] = {value,
                                                                       published_text(value)};
    }
  }
  return quoted;
}

}  // namespace

Quotation quote_paper(const Results& results) {
  Quotation paper{"Sevkli and Guner (2006)", "paper"};
  bool has_ga_or_esa = false;
  for (const AlgorithmRow& algorithm : results.algorithms) {
    if (std::ranges::count(paper.algorithms, algorithm.name, &QuotedAlgorithm::name) > 0) continue;
    QuotedAlgorithm quoted = quote_algorithm(algorithm.name, results.instances);
    if (quoted.figures.empty()) continue;
    quoted.can_be_ranked = algorithm.name != "ga" && algorithm.name != "esa";
    has_ga_or_esa |= !quoted.can_be_ranked;
    paper.algorithms.push_back(std::move(quoted));
  }
  if (paper.algorithms.empty()) {
    paper.notes.emplace_back(
        "The paper has no figures for these runs: it covers pso, pso-ls, ga and esa on the suite "
        "orlib.");
    return paper;
  }
  paper.about_times =
      "Paper: Sevkli and Guner (2006), whose own times are from a 2.6 GHz Pentium IV.";
  if (has_ga_or_esa) {
    paper.notes.emplace_back(
        "For ga and esa it quotes a deviation with no stated unit, and times from other machines.");
  }
  return paper;
}

}  // namespace uflab

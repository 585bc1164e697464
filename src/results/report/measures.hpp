#pragma once

#include <string>
#include <vector>

#include "results/records/results.hpp"

namespace uflab {

/// The value in a summary row's numeric column of this name.
double summary_value(const SummaryRow& row, std::string_view column);

/// Orders rows for setting the best in bold: the lowest finite score wins. The `rule` is "lowest",
/// "most_hits", or empty if no row wins.
double bold_score(const SummaryRow& row, std::string_view column, std::string_view rule);

/// What a column of the wide layout can show.
struct Measure {
  /// Its name in --columns, in a file of quoted figures, and in CSV and JSON.
  std::string name;
  /// Its column in /summary, which is accepted as a name too, or its name if it has none.
  std::string column;
  std::string title;
  /// A `kind` for `number_text`, and a `rule` for `bold_score`.
  std::string number;
  std::string bold;
  /// For the note under a table. Empty where the title says it all.
  std::string meaning = {};

  bool is_cost() const { return number == "cost"; }
  bool needs_control() const { return name == "p" || name == "a12"; }
  /// Whether it is among the `Statistics`, and not a figure of one algorithm's runs.
  bool from_tests() const { return name == "rank" || needs_control(); }
};

using Measures = std::vector<const Measure*>;

/// In the order of a table's columns.
const std::vector<Measure>& all_measures();

/// Returns a text such as "best, worst, mean".
std::string measure_names();

/// Null if there is none. Case doesn't matter, nor a space or a dash in place of an underscore.
const Measure* find_measure(std::string_view name);

/// Parses a list such as "best,mean,gap". Throws InputError.
Measures parse_measures(const std::string& list);

}  // namespace uflab

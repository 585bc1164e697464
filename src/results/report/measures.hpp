#pragma once

#include <string>
#include <vector>

#include "results/records/results.hpp"

namespace uflab {

/// What a column of the wide layout can show.
struct Measure {
  enum class Winner { none, lowest, most_hits };

  /// In --columns, in a file of quoted figures, and in CSV and JSON.
  std::string name;
  /// Its column in /summary, which is accepted too.
  std::string summary_name;
  std::string title;
  /// For the note under a table. Empty where the title says it all.
  std::string meaning;
  double (*value)(const SummaryRow&);
  std::string (*text)(double);
  /// Which is set in bold.
  Winner winner = Winner::lowest;
  bool is_cost = false;
};

using Measures = std::vector<const Measure*>;

/// In the order of a table's columns.
const std::vector<Measure>& all_measures();

/// "best, worst, mean, ...".
std::string measure_names();

/// Null if there is none. Case doesn't matter, nor a space or a dash in place of an underscore.
const Measure* find_measure(std::string_view name);

/// From a list such as "best,mean,gap". Throws InputError.
Measures parse_measures(const std::string& list);

}  // namespace uflab

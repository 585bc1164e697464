#pragma once

#include "results/report/quoted.hpp"

namespace uflab {

/// What Sevkli and Guner print in their Tables 2 and 3. NaN where they print nothing.
struct Published {
  /// For ga and esa it is their "deviation", which has no stated unit.
  double arpe = not_a_number;
  double hit_rate = not_a_number;
  double cpu_seconds = not_a_number;
};

/// The instance is matched by its fingerprint, and the algorithm by its name.
Published find_published(const InstanceRow& instance, const AlgorithmRow& algorithm);

/// With the digits that were printed.
std::string published_text(double value);

/// The paper's figures for the algorithms and instances of the results.
Quotation quote_paper(const Results& results);

}  // namespace uflab

#pragma once

// The answer of `uflab solve` for a range of counts.

#include <optional>
#include <string>
#include <vector>

#include "io/solution/answer_rows.hpp"
#include "uflab/solve.hpp"

namespace uflab {

struct CountRow {
  std::int64_t count = 0;
  /// There is none if the sites didn't serve every customer. It has no assignment.
  std::optional<Solution> solution = {};
  std::vector<std::string> site_names = {};
  /// True if so few sites can't serve every customer.
  bool proven_infeasible = false;
};

struct CountSweep {
  std::string instance;
  std::string read_as;
  std::vector<std::string> notices;
  std::string algorithm;
  std::int64_t seed = 1;
  std::vector<CountRow> rows = {};
};

std::string sweep_text(const CountSweep& sweep);
std::string sweep_json(const CountSweep& sweep);
AnswerRows sweep_rows(const CountSweep& sweep);

}  // namespace uflab

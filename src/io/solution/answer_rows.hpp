#pragma once

// An answer's customers and open sites as rows, from which every format takes its fields.

#include <cstdint>
#include <functional>
#include <string>
#include <variant>
#include <vector>

#include "io/solution/solution.hpp"

namespace uflab {

struct AnswerRows {
  /// The first alternative stands for no value, and so do NaN and infinity.
  using Field = std::variant<std::monostate, bool, std::int64_t, double, std::string>;

  std::vector<std::string> names;
  std::size_t count;
  std::function<std::vector<Field>(std::size_t)> row;

  std::string csv() const;
  /// An array of objects.
  std::string json() const;
};

/// Where a place is in the input. One that has no row of its own, such as a column of a matrix, has
/// its number in place of a row.
AnswerRows::Field row_of(const Origins& origins, int place);
AnswerRows::Field line_of(const Origins& origins, int place);
AnswerRows::Field id_of(const Origins& origins, int place);

/// These refer to the answer, which must outlive them.
AnswerRows customer_rows(const Answer& answer);
AnswerRows site_rows(const Answer& answer);

}  // namespace uflab

#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "uflab/algorithm.hpp"

namespace uflab {

/// The first limit reached ends a run.
struct Budget {
  std::optional<std::int64_t> iterations;
  std::optional<std::int64_t> evaluations;
  std::optional<double> seconds;
  bool stop_at_reference = false;
};

/// Parameters and budgets, by name.
using Settings = std::map<std::string, Value>;

/// The `default_iterations` of code that has no iterations and ends by itself.
inline constexpr std::int64_t no_default_iterations = -1;

/// An algorithm with a value for every parameter, and a budget.
struct Variant {
  const Algorithm* algorithm = nullptr;
  std::map<std::string, Value> values;
  Budget budget;
};

/// The budget keys, which every algorithm takes beside its own parameters.
const std::vector<Parameter>& budget_parameters();

/// The algorithm's parameter or the budget key. Throws InputError, with the nearest name.
const Parameter& find_parameter(const Algorithm& algorithm, const std::string& key);

/// `value` in the parameter's type. Throws InputError if it doesn't fit the type or the range.
Value checked_value(const Parameter& parameter, const Value& value);

/// The same, for a value from the command line.
Value parse_value(const Parameter& parameter, const std::string& text);

/// Reads a command line's `--set KEY=VALUE`. Throws InputError.
Settings parse_settings(const Algorithm& algorithm, const std::vector<std::string>& texts);

/// Fills in the defaults around checked `settings`. The algorithm's default iterations apply only
/// if no other limit is set.
Variant make_variant(const Algorithm& algorithm, const Settings& settings);

/// What the algorithm says of one iteration at this size, or else a guess. It has 1 thread or more.
Workload workload_of(const Variant& variant, double sites, double customers);

std::string value_text(const Value& value);

/// Returns nothing for a text or a flag.
std::optional<double> as_number(const Value& value);

/// What a parameter accepts, such as "a whole number from 0 to 10".
std::string describe_values(const Parameter& parameter);

}  // namespace uflab

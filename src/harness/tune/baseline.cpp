#include "harness/tune/baseline.hpp"

#include <algorithm>
#include <set>

#include "support/error.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

// A user's code declares no types, so the values that are known to suit it say what else does. A
// number may be any number of their kind, and anything else must be one of them.
Value parse_for_users_code(const AlgorithmTable& table, const Setting& setting,
                           const std::string& text) {
  std::vector<Value> known = setting.values;
  if (const std::optional<Value> own = default_of(table, setting.key)) known.push_back(*own);
  std::vector<std::string> texts;
  for (const Value& value : known) {
    if (value_text(value) == text) return value;
    if (std::ranges::count(texts, value_text(value)) == 0) texts.push_back(value_text(value));
  }
  const auto is_number = [](const Value& value) { return as_number(value).has_value(); };
  if (!std::ranges::all_of(setting.values, is_number))
    throw InputError("{} must be one of {}", setting.key, join(texts, ", "));
  const auto is_real = [](const Value& value) { return std::holds_alternative<double>(value); };
  const Parameter any_number{
      .name = setting.key,
      .default_value = std::ranges::any_of(known, is_real) ? Value(0.0) : Value(std::int64_t{0}),
      .minimum = -1e18,
      .maximum = 1e18,
      .choices = {},
      .help = {}};
  return parse_value(any_number, text);
}

void set_baseline(std::vector<Space>& spaces, const std::string& key, const std::string& text) {
  std::set<std::string> tuned;
  for (Space& space : spaces) {
    const AlgorithmTable& table = space.table();
    for (const Setting& setting : space.tuned()) {
      tuned.insert(setting.key);
      if (setting.key != key) continue;
      space.set_baseline(key, table.external
                                  ? parse_for_users_code(table, setting, text)
                                  : parse_value(find_parameter(*table.algorithm, key), text));
    }
  }
  if (!tuned.contains(key)) {
    throw InputError(
        "{} isn't tuned, so the baseline has the configuration's value for it. These are tuned: {}",
        in_quotes(key), join({tuned.begin(), tuned.end()}, ", "));
  }
}

}  // namespace

std::vector<Space> spaces_of(const Config& config, const std::vector<std::string>& baseline) {
  std::vector<Space> spaces(config.tables.begin(), config.tables.end());
  std::set<std::string> given;
  for (const std::string& assignment : baseline) {
    try {
      const std::size_t equals = assignment.find('=');
      if (equals == std::string::npos) throw InputError("expected KEY=VALUE");
      const std::string key = assignment.substr(0, equals);
      if (!given.insert(key).second) throw InputError("{} is given twice", key);
      set_baseline(spaces, key, assignment.substr(equals + 1));
    } catch (const InputError& error) {
      throw InputError("--baseline {}: {}", assignment, error.what());
    }
  }
  return spaces;
}

}  // namespace uflab

#include "harness/plan/sweep.hpp"

#include <algorithm>
#include <set>

#include <nlohmann/json.hpp>

#include "harness/plan/config.hpp"
#include "harness/user_code/external.hpp"
#include "support/error.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

// Puts the value of each swept key in the place of its {KEY}. Those keys need no brackets after it.
std::string label_of(const AlgorithmTable& table, const std::map<std::string, Value>& values) {
  std::string label;
  std::set<std::string> placed;
  for (std::string_view rest = table.label; !rest.empty();) {
    const auto setting = std::ranges::find_if(table.settings, [&](const Setting& candidate) {
      return candidate.swept && rest.starts_with('{' + candidate.key + '}');
    });
    if (setting == table.settings.end()) {
      label += rest[0];
      rest.remove_prefix(1);
    } else {
      label += value_text(values.at(setting->key));
      rest.remove_prefix(setting->key.size() + 2);
      placed.insert(setting->key);
    }
  }
  std::vector<std::string> named;
  for (const Setting& setting : table.settings) {
    if (setting.swept && !placed.contains(setting.key))
      named.push_back(setting.key + "=" + value_text(values.at(setting.key)));
  }
  if (!named.empty()) label += "[" + join(named, ",") + "]";
  if (label.empty()) throw InputError("with an empty text in it, the label is empty");
  return label;
}

}  // namespace

AlgorithmRow make_row(const AlgorithmTable& table, const std::map<std::string, Value>& values) {
  nlohmann::json swept = nlohmann::json::array();
  for (const Setting& setting : table.settings) {
    if (setting.swept) swept.push_back(setting.key);
  }
  AlgorithmRow row{.label = label_of(table, values),
                   .name = table.algorithm->name,
                   .parameters = parameters_json(make_variant(*table.algorithm, values)),
                   .group = table.label,
                   .swept = swept.dump(),
                   .revision = table.algorithm->revision};
  if (table.external) write_external_algorithm(*table.external, row);
  return row;
}

std::vector<AlgorithmRow> expand_sweep(const AlgorithmTable& table, std::size_t room) {
  std::size_t combinations = 1;
  for (const Setting& setting : table.settings) {
    combinations = std::min(combinations * setting.values.size(), room + 1);
  }
  if (combinations > room) {
    throw InputError("with its sweeps, the configuration has more than the limit of {} algorithms",
                     max_variants);
  }

  std::vector<AlgorithmRow> rows;
  for (std::size_t combination = 0; combination < combinations; ++combination) {
    std::map<std::string, Value> values;
    std::size_t period = combinations;
    for (const Setting& setting : table.settings) {
      period /= setting.values.size();
      values[setting.key] = setting.values[combination / period % setting.values.size()];
    }
    rows.push_back(make_row(table, values));
  }
  return rows;
}

}  // namespace uflab

#include "harness/plan/sweep.hpp"

#include <algorithm>

#include <nlohmann/json.hpp>

#include "harness/plan/config.hpp"
#include "harness/user_code/external.hpp"
#include "support/error.hpp"
#include "support/strings.hpp"

namespace uflab {

AlgorithmRow make_row(const AlgorithmTable& table, const std::map<std::string, Value>& values) {
  std::vector<std::string> named;
  nlohmann::json swept = nlohmann::json::array();
  for (const Setting& setting : table.settings) {
    if (!setting.swept) continue;
    named.push_back(setting.key + "=" + value_text(values.at(setting.key)));
    swept.push_back(setting.key);
  }
  AlgorithmRow row{
      .label = named.empty() ? table.label : table.label + "[" + join(named, ",") + "]",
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

#include "harness/plan/sweep.hpp"

#include <algorithm>

#include <nlohmann/json.hpp>

#include "harness/plan/config.hpp"
#include "harness/user_code/external.hpp"
#include "support/error.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

std::string placeholder(const Setting& setting) { return '{' + setting.key + '}'; }

std::string label_of(const AlgorithmTable& table, const std::map<std::string, Value>& values) {
  std::vector<std::string> named;
  for (const Setting& setting : table.settings) {
    if (setting.swept && table.label.find(placeholder(setting)) == std::string::npos)
      named.push_back(setting.key + "=" + value_text(values.at(setting.key)));
  }
  std::string label = filled_label(table, values);
  if (!named.empty()) return label + "[" + join(named, ",") + "]";
  if (label.empty()) throw InputError("with an empty text in it, the label is empty");
  return label;
}

}  // namespace

std::string filled_label(const AlgorithmTable& table, const std::map<std::string, Value>& values) {
  std::string label;
  for (std::string_view rest = table.label; !rest.empty();) {
    const auto setting = std::ranges::find_if(table.settings, [&](const Setting& candidate) {
      return candidate.swept && values.contains(candidate.key) &&
             rest.starts_with(placeholder(candidate));
    });
    const bool is_key = setting != table.settings.end();
    label += is_key ? value_text(values.at(setting->key)) : std::string(1, rest[0]);
    rest.remove_prefix(is_key ? placeholder(*setting).size() : 1);
  }
  return label;
}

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

#include "harness/plan/variant.hpp"

#include <algorithm>

#include "harness/user_code/external.hpp"
#include "support/value_json.hpp"

namespace uflab {
namespace {

template <typename Type>
nlohmann::json or_null(const std::optional<Type>& value) {
  return value ? nlohmann::json(*value) : nlohmann::json();
}

}  // namespace

std::string parameters_json(const Variant& variant) {
  const Budget& budget = variant.budget;
  nlohmann::json object{{"iterations", or_null(budget.iterations)},
                        {"evaluations", or_null(budget.evaluations)},
                        {"seconds", or_null(budget.seconds)},
                        {"stop_at_reference", budget.stop_at_reference}};
  for (const auto& [key, value] : variant.values) object[key] = json_of(value);
  return object.dump();
}

Variant variant_from_json(const Algorithm& algorithm, const std::string& parameters) {
  Settings settings;
  const nlohmann::json object = nlohmann::json::parse(parameters);
  for (const auto& [key, json] : object.items()) {
    if (const std::optional<Value> value = value_of(json)) settings[key] = *value;
  }
  return make_variant(algorithm, settings);
}

bool is_built_in(const std::string& name) {
  return std::ranges::count(built_in_registry().algorithms(), name, &Algorithm::name) > 0;
}

std::vector<PlannedVariant> make_variants(const std::vector<AlgorithmRow>& rows,
                                          const Registry& registry) {
  std::vector<PlannedVariant> variants;
  variants.reserve(rows.size());
  std::map<std::string, std::shared_ptr<const ExternalAlgorithm>> by_source{{"{}", nullptr}};
  for (const AlgorithmRow& row : rows) {
    const auto [entry, added] = by_source.try_emplace(row.source);
    std::shared_ptr<const ExternalAlgorithm>& external = entry->second;
    if (added) external = std::make_shared<ExternalAlgorithm>(read_external_algorithm(row));
    const Algorithm& algorithm = external ? external->algorithm : registry.find(row.name);
    variants.push_back(
        {variant_from_json(algorithm, row.parameters), external, is_built_in(row.name)});
  }
  return variants;
}

}  // namespace uflab

#include "results/conflict.hpp"

#include <nlohmann/json.hpp>

#include "support/strings.hpp"

namespace uflab {

std::string difference(const InstanceRow& earlier, const InstanceRow& later) {
  if (earlier.fingerprint == later.fingerprint) return "";
  return fmt::format(
      "the numbers of the instance {} have changed: its fingerprint was {}, and is {} in {}",
      in_quotes(later.name), earlier.fingerprint, later.fingerprint, later.path);
}

std::string difference(const AlgorithmRow& earlier, const AlgorithmRow& later) {
  std::vector<std::string> changes;
  if (earlier.name != later.name) {
    changes.push_back(fmt::format("it was {} and is {}", earlier.name, later.name));
  } else if (earlier.parameters != later.parameters) {
    const nlohmann::json before = nlohmann::json::parse(earlier.parameters);
    const nlohmann::json after = nlohmann::json::parse(later.parameters);
    const auto text = [](const nlohmann::json& value) {
      return value.is_null() ? "not set" : value.dump();
    };
    // A parameter that only one side has was added by a release, with the old behaviour as default.
    for (const auto& [key, value] : before.items()) {
      if (after.contains(key) && after[key] != value) {
        changes.push_back(fmt::format("{} was {} and is {}", key, text(value), text(after[key])));
      }
    }
  }
  if (changes.empty()) return "";
  return fmt::format("the algorithm labelled {} has changed: {}", in_quotes(later.label),
                     join(changes, ", "));
}

bool is_repeatable(const AlgorithmRow& algorithm) {
  return nlohmann::json::parse(algorithm.parameters)["seconds"].is_null();
}

}  // namespace uflab

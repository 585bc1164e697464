#include "results/store/conflict.hpp"

#include <nlohmann/json.hpp>

#include "support/strings.hpp"

namespace uflab {
namespace {

using Json = nlohmann::json;

// A parameter that a row lacks was added later, with the old behaviour as its default.
Json with_defaults(const AlgorithmRow& row, const AlgorithmRow& other) {
  Json parameters = Json::parse(other.defaults);
  parameters.update(Json::parse(row.defaults));
  parameters.update(Json::parse(row.parameters));
  return parameters;
}

}  // namespace

std::string difference(const InstanceRow& earlier, const InstanceRow& later) {
  if (earlier.fingerprint == later.fingerprint || earlier.fingerprint.empty() ||
      later.fingerprint.empty())
    return "";
  return fmt::format(
      "the numbers of the instance {} have changed, or its count or limits have: its fingerprint "
      "was {}, and is {} in {}",
      in_quotes(later.name), earlier.fingerprint, later.fingerprint, later.path);
}

std::string difference(const AlgorithmRow& earlier, const AlgorithmRow& later) {
  std::vector<std::string> changes;
  if (earlier.name != later.name) {
    changes.push_back(fmt::format("it was {} and is {}", earlier.name, later.name));
  } else if (earlier.parameters != later.parameters) {
    const Json before = with_defaults(earlier, later);
    const Json after = with_defaults(later, earlier);
    Json keys = before;
    keys.update(after);
    const auto text = [](const Json& value) { return value.is_null() ? "not set" : value.dump(); };
    for (const auto& entry : keys.items()) {
      const Json was = before.value(entry.key(), Json());
      const Json is = after.value(entry.key(), Json());
      if (was != is)
        changes.push_back(fmt::format("{} was {} and is {}", entry.key(), text(was), text(is)));
    }
  }
  if (changes.empty()) return "";
  return fmt::format("the algorithm labelled {} has changed: {}", in_quotes(later.label),
                     join(changes, ", "));
}

std::string former_revision(const AlgorithmRow& row) {
  return Json::parse(row.source).value("former_revision", "");
}

std::string code_difference(const AlgorithmRow& earlier, const AlgorithmRow& later) {
  if (earlier.revision == later.revision || is_built_in_revision(earlier.revision) ||
      is_built_in_revision(later.revision))
    return "";
  const auto was = [](const AlgorithmRow& row, const AlgorithmRow& other) {
    return !other.revision.empty() && former_revision(row) == other.revision;
  };
  if (was(later, earlier) || was(earlier, later)) return "";
  return fmt::format(
      "the code of the algorithm labelled {} has changed: its revision was {} and is {}",
      in_quotes(later.label), in_quotes(earlier.revision), in_quotes(later.revision));
}

void complete_parameters(AlgorithmRow& kept, const AlgorithmRow& same) {
  for (std::string AlgorithmRow::*column : {&AlgorithmRow::parameters, &AlgorithmRow::defaults}) {
    if (kept.*column == same.*column) continue;
    Json both = Json::parse(same.*column);
    both.update(Json::parse(kept.*column));
    kept.*column = both.dump();
  }
}

// The allowances are for the time between a search's last look at the clock and its end.
bool StoredBudget::is_overrun_by(const RunRow& run) const {
  return run.best_seconds > 1.1 * seconds + 1e-3 || run.seconds > 1.5 * seconds + 0.1;
}

std::vector<StoredBudget> stored_budgets(const std::vector<AlgorithmRow>& algorithms) {
  std::vector<StoredBudget> budgets;
  for (const AlgorithmRow& algorithm : algorithms) {
    Json parameters = Json::parse(algorithm.parameters);
    StoredBudget& budget = budgets.emplace_back();
    if (parameters["seconds"].is_number()) budget.seconds = parameters["seconds"];
    if (parameters["iterations"].is_number()) budget.iterations = parameters["iterations"];
    if (parameters["evaluations"].is_number()) budget.evaluations = parameters["evaluations"];
    budget.stop_at_reference = parameters["stop_at_reference"] == true;
  }
  return budgets;
}

}  // namespace uflab

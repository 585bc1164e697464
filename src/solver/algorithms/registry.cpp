#include "solver/algorithms/registry.hpp"

#include <algorithm>
#include <set>
#include <stdexcept>

#include "support/error.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

void check_declaration(const Algorithm& algorithm, const std::vector<Algorithm>& earlier) {
  const auto refuse = [&](const std::string& cause) {
    throw std::invalid_argument(
        fmt::format("the algorithm {}: {}", in_quotes(algorithm.name), cause));
  };
  if (algorithm.name.empty() || !algorithm.search || algorithm.default_iterations < 0) {
    refuse("it needs a name, a search, and default iterations that aren't negative");
  }
  if (algorithm.revision.starts_with("uflab ")) {
    refuse("revisions that start with \"uflab \" are those of the built-in algorithms");
  }
  for (const Algorithm& other : earlier) {
    if (other.name == algorithm.name) refuse("that name is taken");
  }
  std::set<std::string> taken{"name",        "label",   "iterations",
                              "evaluations", "seconds", "stop_at_reference"};
  for (const Parameter& parameter : algorithm.parameters) {
    if (!taken.insert(parameter.name).second)
      refuse("the parameter name " + parameter.name + " is taken");
    const auto* integer = std::get_if<std::int64_t>(&parameter.default_value);
    const auto* real = std::get_if<double>(&parameter.default_value);
    if (integer == nullptr && real == nullptr) continue;
    const double value = real != nullptr ? *real : static_cast<double>(*integer);
    if (!(parameter.minimum <= value && value <= parameter.maximum)) {
      refuse("the default of " + parameter.name + " is outside its range");
    }
  }
}

}  // namespace

Registry::Registry(const std::vector<Algorithm>& own)
    : algorithms_{pso_algorithm(),  pso_ls_algorithm(), ga_algorithm(),   esa_algorithm(),
                  tabu_algorithm(), hybrid_algorithm(), exact_algorithm()} {
  for (const Algorithm& algorithm : own) {
    check_declaration(algorithm, algorithms_);
    algorithms_.push_back(algorithm);
  }
}

const Algorithm& Registry::find(const std::string& name) const {
  std::vector<std::string> names;
  for (const Algorithm& algorithm : algorithms_) {
    if (algorithm.name == name) return algorithm;
    names.push_back(algorithm.name);
  }
  throw InputError("unknown algorithm {}; did you mean \"{}\"? There are: {}", in_quotes(name),
                   nearest(name, names), join(names, ", "));
}

bool Registry::has_parameter(const std::string& algorithm, const std::string& parameter) const {
  const auto found = std::ranges::find(algorithms_, algorithm, &Algorithm::name);
  return found != algorithms_.end() &&
         std::ranges::count(found->parameters, parameter, &Parameter::name) > 0;
}

bool needs_matrix(const std::string& algorithm) { return algorithm != "hybrid"; }

bool keeps_to_count(const std::string& algorithm) {
  return !std::set<std::string>{"pso", "pso-ls", "ga", "esa", "tabu"}.contains(algorithm);
}

const Registry& built_in_registry() {
  static const Registry registry;
  return registry;
}

}  // namespace uflab

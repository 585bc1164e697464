#include "harness/user_code/external.hpp"

#include <algorithm>
#include <cmath>

#include <nlohmann/json.hpp>

#include "harness/user_code/external_run.hpp"
#include "support/error.hpp"
#include "support/strings.hpp"
#include "support/value_json.hpp"

namespace uflab {

// NOLINTNEXTLINE(modernize-*)
NLOHMANN_JSON_SERIALIZE_ENUM(WarmUp, {{WarmUp::none, "none"},
                                      {WarmUp::once, "once"},
                                      {WarmUp::for_each_instance, "for each instance"}})

namespace {

// An interpreter spends microseconds on any solution, and a population has tens of them.
Workload guess_workload(const Parameters& /*parameters*/, double sites, double customers) {
  constexpr double population = 40;
  return {population * (1e-5 + 1e-10 * sites * customers), population};
}

Algorithm named(const std::string& name) {
  return {.name = name,
          .help = "",
          .parameters = {},
          .search = {},
          .default_iterations = no_default_iterations,
          .workload = guess_workload};
}

// `population = 1e3` is meant as a whole number, and `inertia = 1` as a real one.
void match_type(nlohmann::json& given, const Value& default_value) {
  if (!given.is_number()) return;
  const auto number = given.get<double>();
  if (std::abs(number) > 0x1p53) return;
  if (std::holds_alternative<double>(default_value)) given = number;
  if (std::holds_alternative<std::int64_t>(default_value) && number == std::floor(number)) {
    given = static_cast<std::int64_t>(number);
  }
}

}  // namespace

ExternalAlgorithm python_algorithm(const std::string& function) {
  const std::size_t colon = function.rfind(':');
  if (colon == std::string::npos || colon == 0 || colon + 1 == function.size()) {
    throw InputError("python must be \"FILE.py:FUNCTION\" or \"MODULE:FUNCTION\", not {}",
                     in_quotes(function));
  }
  return {.algorithm = named("python " + function), .python = function};
}

ExternalAlgorithm command_algorithm(const std::vector<std::string>& command) {
  if (command.empty() || command[0].empty() || has_control_character(command[0])) {
    throw InputError("command must start with a program");
  }
  const nlohmann::json words = command;
  for (const std::string& word : command) {
    if (word.find('\0') != std::string::npos) throw InputError("command can't hold a NUL");
  }
  return {.algorithm = named("command " + words.dump()), .command = command};
}

std::string default_label(const ExternalAlgorithm& external) {
  if (external.is_python()) return external.python.substr(external.python.rfind(':') + 1);
  return std::filesystem::path(external.command[0]).filename();
}

void write_external_algorithm(const ExternalAlgorithm& external, AlgorithmRow& row) {
  nlohmann::json parameters = nlohmann::json::parse(row.parameters);
  nlohmann::json defaults = nlohmann::json::object();
  for (const auto& keyword : external.keywords) {
    // A parameter without a value is stored as null, so resuming notices when one is given.
    nlohmann::json& given = parameters[keyword.first];
    if (!keyword.second) continue;
    defaults[keyword.first] = json_of(*keyword.second);
    if (given.is_null()) given = defaults[keyword.first];
    match_type(given, *keyword.second);
  }
  row.parameters = parameters.dump();
  row.defaults = defaults.dump();

  nlohmann::json source{{"folder", external.folder.string()}, {"files", external.files}};
  if (external.is_python()) {
    source["python"] = external.python;
    source["interpreter"] = external.interpreter;
    source[default_iterations_key] = external.algorithm.default_iterations;
    if (external.warm_up != WarmUp::none) source[warm_up_key] = external.warm_up;
  } else {
    source["command"] = external.command;
  }
  try {
    row.source = source.dump();
  } catch (const nlohmann::json::type_error&) {
    throw InputError("the path of the code in {} isn't UTF-8", external.folder.string());
  }
}

ExternalAlgorithm read_external_algorithm(const AlgorithmRow& row) {
  const nlohmann::json source = nlohmann::json::parse(row.source);
  ExternalAlgorithm external{.algorithm = named(row.name),
                             .python = source.value("python", ""),
                             .command = source.value("command", std::vector<std::string>()),
                             .folder = source.at("folder").get<std::string>(),
                             .files = source.at("files").get<std::vector<std::string>>(),
                             .interpreter = source.value("interpreter", ""),
                             .warm_up = source.value(warm_up_key, WarmUp::none)};
  external.algorithm.revision = row.revision;
  return external;
}

}  // namespace uflab

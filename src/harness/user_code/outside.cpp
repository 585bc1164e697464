#include "harness/user_code/outside.hpp"

#include <algorithm>
#include <cmath>

#include <mutex>

#include <nlohmann/json.hpp>

#include "harness/user_code/task.hpp"
#include "support/error.hpp"
#include "support/log.hpp"
#include "support/strings.hpp"
#include "support/value_json.hpp"

namespace uflab {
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

OutsideAlgorithm python_algorithm(const std::string& function) {
  const std::size_t colon = function.rfind(':');
  if (colon == std::string::npos || colon == 0 || colon + 1 == function.size()) {
    throw InputError("python must be \"FILE.py:FUNCTION\" or \"MODULE:FUNCTION\", not {}",
                     in_quotes(function));
  }
  return {.algorithm = named("python " + function), .python = function};
}

OutsideAlgorithm command_algorithm(const std::vector<std::string>& command) {
  if (command.empty() || command[0].empty() ||
      std::ranges::any_of(command[0], [](unsigned char letter) { return letter < ' '; })) {
    throw InputError("command must start with a program");
  }
  const nlohmann::json words = command;
  for (const std::string& word : command) {
    if (word.find('\0') != std::string::npos) throw InputError("command can't hold a NUL");
  }
  return {.algorithm = named("command " + words.dump()), .command = command};
}

std::string default_label(const OutsideAlgorithm& outside) {
  if (outside.is_python()) return outside.python.substr(outside.python.rfind(':') + 1);
  return std::filesystem::path(outside.command[0]).filename();
}

void warn_once(const std::string& message) {
  static std::mutex mutex;
  static std::set<std::string> said;
  const std::lock_guard lock(mutex);
  if (said.insert(message).second) log_warning(message);
}

void write_outside_algorithm(const OutsideAlgorithm& outside, AlgorithmRow& row) {
  nlohmann::json parameters = nlohmann::json::parse(row.parameters);
  nlohmann::json defaults = nlohmann::json::object();
  for (const auto& keyword : outside.keywords) {
    // Null where there is no value, so that resuming notices when one is given.
    nlohmann::json& given = parameters[keyword.first];
    if (!keyword.second) continue;
    defaults[keyword.first] = json_of(*keyword.second);
    if (given.is_null()) given = defaults[keyword.first];
    match_type(given, *keyword.second);
  }
  row.parameters = parameters.dump();
  row.defaults = defaults.dump();

  nlohmann::json source{{"folder", outside.folder.string()}, {"files", outside.files}};
  if (outside.is_python()) {
    source["python"] = outside.python;
    source["interpreter"] = outside.interpreter;
  } else {
    source["command"] = outside.command;
  }
  try {
    row.source = source.dump();
  } catch (const nlohmann::json::type_error&) {
    throw InputError("the path of the code in {} isn't UTF-8", outside.folder.string());
  }
}

OutsideAlgorithm read_outside_algorithm(const AlgorithmRow& row) {
  const nlohmann::json source = nlohmann::json::parse(row.source);
  OutsideAlgorithm outside{.algorithm = named(row.name),
                           .python = source.value("python", ""),
                           .command = source.value("command", std::vector<std::string>()),
                           .folder = source.at("folder").get<std::string>(),
                           .files = source.at("files").get<std::vector<std::string>>(),
                           .interpreter = source.value("interpreter", "")};
  outside.algorithm.revision = row.revision;
  return outside;
}

}  // namespace uflab

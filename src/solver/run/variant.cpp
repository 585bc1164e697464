#include "solver/run/variant.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "support/error.hpp"
#include "support/strings.hpp"
#include "support/structured_value.hpp"

namespace uflab {
namespace {

template <typename Type>
bool has_type(const Parameter& parameter) {
  return std::holds_alternative<Type>(parameter.default_value);
}

template <typename Type>
std::optional<Type> take(std::map<std::string, Value>& values, const std::string& key) {
  const auto entry = values.extract(key);
  return entry ? std::optional(std::get<Type>(entry.mapped())) : std::nullopt;
}

std::optional<Value> convert(const Parameter& parameter, const Value& value) {
  if (const auto* text = std::get_if<std::string>(&value)) {
    return std::ranges::count(parameter.choices, *text) > 0 ? std::optional(value) : std::nullopt;
  }
  if (std::holds_alternative<bool>(value)) {
    return has_type<bool>(parameter) ? std::optional(value) : std::nullopt;
  }
  const auto* integer = std::get_if<std::int64_t>(&value);
  const double number =
      integer != nullptr ? static_cast<double>(*integer) : std::get<double>(value);
  if (!(parameter.minimum <= number && number <= parameter.maximum && std::isfinite(number))) {
    return std::nullopt;
  }
  if (has_type<double>(parameter)) return number;
  if (!has_type<std::int64_t>(parameter)) return std::nullopt;
  if (integer != nullptr) return value;
  // 1e6 is a natural way to write a budget.
  if (number == std::floor(number) && std::abs(number) < 0x1p63)
    return static_cast<std::int64_t>(number);
  return std::nullopt;
}

}  // namespace

const std::vector<Parameter>& budget_parameters() {
  constexpr std::int64_t most = 1'000'000'000'000'000'000;
  static const std::vector<Parameter> parameters{
      Parameter::integer("iterations", 0, 0, most, "most iterations"),
      Parameter::integer("evaluations", 1, 1, most, "most candidate solutions looked at"),
      Parameter::real("seconds", 1, 1e-6, 1e9,
                      "most wall time; such a run can't be repeated exactly"),
      Parameter::flag("stop_at_reference", false,
                      "end the run once it reaches the reference value")};
  return parameters;
}

const Parameter& find_parameter(const Algorithm& algorithm, const std::string& key) {
  std::vector<std::string> names;
  for (const std::vector<Parameter>* list : {&algorithm.parameters, &budget_parameters()}) {
    for (const Parameter& parameter : *list) {
      if (parameter.name == key) return parameter;
      names.push_back(parameter.name);
    }
  }
  if (key != "label") names.emplace_back("label");
  throw InputError("{} has no parameter {}; did you mean \"{}\"? `uflab algorithms` lists them",
                   algorithm.name, in_quotes(key), nearest(key, names));
}

std::string value_text(const Value& value) {
  if (std::optional<std::string> json = structure_in(value)) return *json;
  return std::visit([](const auto& item) { return fmt::format("{}", item); }, value);
}

std::optional<double> as_number(const Value& value) {
  if (const auto* integer = std::get_if<std::int64_t>(&value)) return static_cast<double>(*integer);
  if (const auto* real = std::get_if<double>(&value)) return *real;
  return std::nullopt;
}

std::string describe_values(const Parameter& parameter) {
  if (has_type<bool>(parameter)) return "true or false";
  if (has_type<std::string>(parameter)) return "one of " + join(parameter.choices, ", ");
  const std::string kind = has_type<double>(parameter) ? "a number" : "a whole number";
  const std::string range = fmt::format("{} from {}", kind, parameter.minimum);
  return parameter.maximum >= 1e18 ? range : fmt::format("{} to {}", range, parameter.maximum);
}

Value checked_value(const Parameter& parameter, const Value& value) {
  if (std::optional<Value> converted = convert(parameter, value)) return *converted;
  if (parameter.maximum >= 1e18 && as_number(value) >= parameter.maximum)
    throw InputError("{} must be smaller than {}", parameter.name, value_text(value));
  const bool text = std::holds_alternative<std::string>(value);
  throw InputError("{} must be {}, not {}", parameter.name, describe_values(parameter),
                   text ? "the text " + in_quotes(value_text(value)) : value_text(value));
}

Value parse_value(const Parameter& parameter, const std::string& text) {
  const auto reads_as = [&](auto& number) {
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    return error == std::errc() && end == text.data() + text.size();
  };
  if (has_type<std::string>(parameter)) return checked_value(parameter, text);
  if (text == "true" || text == "false") return checked_value(parameter, text == "true");
  if (std::int64_t integer = 0; reads_as(integer)) return checked_value(parameter, integer);
  if (double real = 0; reads_as(real)) return checked_value(parameter, real);
  return checked_value(parameter, text);
}

Settings parse_settings(const Algorithm& algorithm, const std::vector<std::string>& texts) {
  Settings settings;
  for (const std::string& setting : texts) {
    try {
      const std::size_t equals = setting.find('=');
      if (equals == std::string::npos) throw InputError("expected KEY=VALUE");
      const std::string key = setting.substr(0, equals);
      const Parameter& parameter = find_parameter(algorithm, key);
      settings[parameter.name] = parse_value(parameter, setting.substr(equals + 1));
    } catch (const InputError& error) {
      throw InputError("--set {}: {}", setting, error.what());
    }
  }
  return settings;
}

Variant make_variant(const Algorithm& algorithm, const Settings& settings) {
  Variant variant{&algorithm, settings, {}};
  Budget& budget = variant.budget;
  budget.iterations = take<std::int64_t>(variant.values, "iterations");
  budget.evaluations = take<std::int64_t>(variant.values, "evaluations");
  budget.seconds = take<double>(variant.values, "seconds");
  budget.stop_at_reference = take<bool>(variant.values, "stop_at_reference").value_or(false);
  if (!budget.iterations && !budget.evaluations && !budget.seconds &&
      algorithm.default_iterations != no_default_iterations) {
    budget.iterations = algorithm.default_iterations;
  }
  for (const Parameter& parameter : algorithm.parameters) {
    variant.values.emplace(parameter.name, parameter.default_value);
  }
  return variant;
}

Workload workload_of(const Variant& variant, double sites, double customers) {
  // An algorithm that doesn't say is taken to evaluate one solution for each site.
  if (!variant.algorithm->workload) return {1e-9 * sites * customers, sites};
  Workload workload = variant.algorithm->workload(Parameters(variant.values), sites, customers);
  workload.threads = std::max(1, workload.threads);
  return workload;
}

}  // namespace uflab

#include "uflab/parameters.hpp"

#include <stdexcept>

namespace uflab {
namespace {

template <typename Type>
Type look_up(const std::map<std::string, Value>& values, const std::string& name,
             const char* kind) {
  const auto found = values.find(name);
  if (found == values.end() || !std::holds_alternative<Type>(found->second)) {
    throw std::logic_error("the algorithm declares no " + std::string(kind) + " parameter " + name);
  }
  return std::get<Type>(found->second);
}

}  // namespace

Parameter Parameter::integer(std::string name, std::int64_t default_value, std::int64_t minimum,
                             std::int64_t maximum, std::string help) {
  return {std::move(name),
          default_value,
          static_cast<double>(minimum),
          static_cast<double>(maximum),
          {},
          std::move(help)};
}

Parameter Parameter::real(std::string name, double default_value, double minimum, double maximum,
                          std::string help) {
  return {std::move(name), default_value, minimum, maximum, {}, std::move(help)};
}

Parameter Parameter::flag(std::string name, bool default_value, std::string help) {
  return {std::move(name), default_value, 0, 0, {}, std::move(help)};
}

Parameter Parameter::choice(std::string name, std::vector<std::string> choices, std::string help) {
  Value first = choices.at(0);
  return {std::move(name), std::move(first), 0, 0, std::move(choices), std::move(help)};
}

std::int64_t Parameters::integer(const std::string& name) const {
  return look_up<std::int64_t>(values_, name, "integer");
}

double Parameters::real(const std::string& name) const {
  return look_up<double>(values_, name, "real");
}

bool Parameters::flag(const std::string& name) const {
  return look_up<bool>(values_, name, "flag");
}

std::string Parameters::choice(const std::string& name) const {
  return look_up<std::string>(values_, name, "choice");
}

}  // namespace uflab

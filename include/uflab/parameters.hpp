#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <utility>
#include <variant>
#include <vector>

namespace uflab {

using Value = std::variant<bool, std::int64_t, double, std::string>;

/// One setting of an algorithm. Parsing, validation, sweeps and `uflab algorithms` come from this.
struct Parameter {
  static Parameter integer(std::string name, std::int64_t default_value, std::int64_t minimum,
                           std::int64_t maximum, std::string help);
  static Parameter real(std::string name, double default_value, double minimum, double maximum,
                        std::string help);
  static Parameter flag(std::string name, bool default_value, std::string help);
  /// The first choice is the default.
  static Parameter choice(std::string name, std::vector<std::string> choices, std::string help);

  std::string name;
  Value default_value;
  double minimum = 0;
  double maximum = 0;
  std::vector<std::string> choices;
  std::string help;
};

/// A validated value for every declared parameter. Asking for another name or type throws.
class Parameters {
 public:
  explicit Parameters(std::map<std::string, Value> values) : values_(std::move(values)) {}

  std::int64_t integer(const std::string& name) const;
  double real(const std::string& name) const;
  bool flag(const std::string& name) const;
  std::string choice(const std::string& name) const;

 private:
  std::map<std::string, Value> values_;
};

}  // namespace uflab

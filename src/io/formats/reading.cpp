#include "io/formats/reading.hpp"

#include <algorithm>
#include <utility>

#include <nlohmann/json.hpp>

#include "io/formats/words.hpp"
#include "io/tables/headings.hpp"
#include "solver/problem/input_costs.hpp"
#include "support/error.hpp"
#include "support/json_text.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace fs = std::filesystem;
namespace {

using Json = nlohmann::json;

std::string text_of(const Json& value, const std::string& key) {
  if (value.is_number_integer()) return value.dump();
  if (!value.is_string() || value.get<std::string>().empty())
    throw InputError("{} must be text, not {}", key, in_quotes(value.dump()));
  return value;
}

std::vector<std::string> texts_of(const Json& value, const std::string& key) {
  if (!value.is_array()) return {text_of(value, key)};
  std::vector<std::string> texts;
  for (const Json& item : value) texts.push_back(text_of(item, key));
  return texts;
}

std::string choice_of(const Json& value, const std::string& key,
                      const std::vector<std::string>& choices) {
  std::string text = text_of(value, key);
  if (std::ranges::count(choices, text) == 0)
    throw InputError("{} must be one of {}, not {}", key, join(choices, ", "), in_quotes(text));
  return text;
}

double amount_of(const Json& value, const std::string& key) {
  if (!value.is_number() || !(value >= 0 && value <= max_amount))
    throw InputError("{} must be a number from 0 to {}, not {}", key, max_amount, value.dump());
  return value;
}

std::int64_t count_of(const Json& value, const std::string& key) {
  if (!value.is_number_integer() || value < 1 || value > max_sites)
    throw InputError("{} must be a whole number from 1 to {}, not {}", key, max_sites,
                     value.dump());
  return value;
}

void read_columns(Reading& reading, const Json& value) {
  if (!value.is_object())
    throw InputError("columns must be a table, such as { fixed_cost = \"Rent\" }");
  for (const auto& [role, headings] : value.items()) {
    for (const std::string& heading : texts_of(headings, role)) {
      reading.columns.push_back(fmt::format("{}={}", role, heading));
      column_choice(reading.columns.back());
    }
  }
}

std::optional<std::string> value_for(const std::vector<std::string>& values,
                                     const std::string& prefix, const char* what) {
  std::optional<std::string> found;
  for (const std::string& value : values) {
    const bool has_prefix = value.starts_with("customers:") || value.starts_with("costs:");
    if (prefix.empty() ? has_prefix : !value.starts_with(prefix)) continue;
    if (found) {
      throw InputError(
          "one file is given two {0}s. Put \"customers:\" or \"costs:\" before the {0} of another",
          what);
    }
    found = value.substr(prefix.size());
  }
  return found;
}

}  // namespace

std::optional<std::string> Reading::sheet_of(const std::string& prefix) const {
  return value_for(sheets, prefix, "sheet");
}

std::optional<std::int64_t> Reading::header_of(const std::string& prefix) const {
  const std::optional<std::string> text = value_for(headers, prefix, "header");
  if (!text) return std::nullopt;
  const std::int64_t line = whole_number_in(*text).value_or(-1);
  if (line < 0)
    throw InputError("a header must be a line's number, or 0 for none, not {}", in_quotes(*text));
  return line;
}

std::string reading_to_json(const Reading& reading, const fs::path& folder) {
  Json json = Json::object();
  const auto put = [&](const char* key, const auto& value) {
    if (!value.empty()) json[key] = value;
  };
  const auto relative = [&](const std::string& path) {
    if (path.empty()) return path;
    return fs::weakly_canonical(fs::absolute(path)).lexically_proximate(folder).string();
  };
  put("customers", relative(reading.customers));
  put("costs", relative(reading.costs));
  if (reading.rate) json["rate"] = *reading.rate;
  if (reading.fixed_cost) json["fixed_cost"] = *reading.fixed_cost;
  put("costs_are", reading.costs_are);
  put("layout", reading.layout);
  for (const std::string& column : reading.columns) {
    const ColumnChoice choice = column_choice(column);
    json["columns"][choice.role_name].push_back(choice.heading);
  }
  put("ignore", reading.ignore);
  put("sheet", reading.sheets);
  put("header", reading.headers);
  put("open", reading.open);
  put("closed", reading.closed);
  if (reading.count) json["count"] = *reading.count;
  if (reading.max_count) json["max_count"] = *reading.max_count;
  if (reading.max_distance) json["max_distance"] = *reading.max_distance;
  put("distances", reading.distances);
  return json_text(json);
}

std::vector<std::string> each_choice(const std::string& json) {
  constexpr std::size_t most_choices = 100'000;
  std::vector<Json> choices{Json::parse(json)};
  for (const char* key : {"fixed_cost", "rate", "max_count", "count"}) {
    const Json values = choices[0].value(key, Json());
    if (!values.is_array()) continue;
    if (values.empty()) throw InputError("the list of values for {} is empty", key);
    if (choices.size() * values.size() > most_choices)
      throw InputError("the lists make more than {} instances", most_choices);
    for (Json choice : std::exchange(choices, std::vector<Json>())) {
      for (const Json& value : values) {
        choice[key] = value;
        choices.push_back(choice);
      }
    }
  }
  std::vector<std::string> texts(choices.size());
  std::ranges::transform(choices, texts.begin(), [](const Json& choice) { return choice.dump(); });
  return texts;
}

Reading reading_from_json(const std::string& json, const fs::path& folder) {
  const Json object = Json::parse(json, nullptr, false);
  if (!object.is_object()) throw InputError("can't read the options {}", in_quotes(json));
  Reading reading;
  for (const auto& [key, value] : object.items()) {
    if (key == "customers" || key == "costs") {
      (key == "costs" ? reading.costs : reading.customers) = folder / text_of(value, key);
    } else if (key == "rate" || key == "fixed_cost") {
      (key == "rate" ? reading.rate : reading.fixed_cost) = amount_of(value, key);
    } else if (key == "open" || key == "closed") {
      (key == "open" ? reading.open : reading.closed) = texts_of(value, key);
    } else if (key == "count" || key == "max_count") {
      (key == "count" ? reading.count : reading.max_count) = count_of(value, key);
    } else if (key == "max_distance") {
      reading.max_distance = amount_of(value, key);
    } else if (key == "distances") {
      reading.distances = choice_of(value, key, distance_rules);
    } else if (key == "sheet" || key == "header") {
      (key == "sheet" ? reading.sheets : reading.headers) = texts_of(value, key);
    } else if (key == "ignore") {
      reading.ignore = texts_of(value, key);
    } else if (key == "costs_are") {
      reading.costs_are = choice_of(value, key, cost_meanings);
    } else if (key == "layout") {
      reading.layout = choice_of(value, key, layout_names);
    } else if (key == "columns") {
      read_columns(reading, value);
    } else {
      throw InputError(
          "an instance has no key {}; did you mean \"{}\"?", in_quotes(key),
          nearest(key, {"sites", "name", "customers", "costs", "rate", "fixed_cost", "open",
                        "closed", "ignore", "costs_are", "layout", "columns", "count", "max_count",
                        "max_distance", "distances", "sheet", "header"}));
    }
  }
  return reading;
}

}  // namespace uflab

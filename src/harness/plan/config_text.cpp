#include "harness/plan/config_text.hpp"

#include "harness/user_code/external.hpp"
#include "support/strings.hpp"
#include "support/text_file.hpp"
#include "support/value_json.hpp"

namespace uflab {
namespace {

using Json = nlohmann::json;

std::string assignment(const std::string& key, const Json& value);

// JSON's numbers and texts are TOML's too, but for one control character.
std::string toml_value(const Json& value) {
  if (!value.is_structured()) {
    std::string text;
    for (const char letter : value.dump())
      text += letter == '\x7F' ? "\\u007f" : std::string(1, letter);
    return text;
  }
  std::vector<std::string> items;
  for (const auto& item : value.items())
    items.push_back(value.is_array() ? toml_value(item.value())
                                     : assignment(item.key(), item.value()));
  return value.is_array() ? "[" + join(items, ", ") + "]" : "{ " + join(items, ", ") + " }";
}

std::string assignment(const std::string& key, const Json& value) {
  const bool bare = !key.empty() && lower(key).find_first_not_of(
                                        "abcdefghijklmnopqrstuvwxyz0123456789_-") == key.npos;
  return (bare ? key : toml_value(key)) + " = " + toml_value(value);
}

std::string toml_line(const std::string& key, const Json& value) {
  return assignment(key, value) + '\n';
}

}  // namespace

std::string top_lines(const Config& config, const std::filesystem::path& folder) {
  std::string text = folder == "." ? "" : toml_line("folder", valid_utf8(folder));
  text += toml_line("seed", config.seed) + toml_line("replications", config.replications);
  if (config.max_run_seconds) text += toml_line("max_run_seconds", *config.max_run_seconds);
  return text;
}

std::string instances_line(const std::vector<InstanceEntry>& entries) {
  Json list = Json::array();
  for (const InstanceEntry& entry : entries)
    list.push_back(entry.table.empty() ? Json(entry.text) : Json::parse(entry.table));
  return toml_line("instances", list);
}

std::string table_text(const AlgorithmTable& table) {
  std::string text = "\n[[algorithm]]\n";
  const ExternalAlgorithm* external = table.external.get();
  text += external == nullptr     ? toml_line("name", table.algorithm->name)
          : external->is_python() ? toml_line("python", external->python)
                                  : toml_line("command", external->command);
  if (external != nullptr && !external->files.empty())
    text += toml_line("code_files", external->files);
  text += toml_line("label", table.label);
  for (const Setting& setting : table.settings) {
    Json values = Json::array();
    for (const Value& value : setting.values) values.push_back(json_of(value));
    text += toml_line(setting.key, setting.swept ? values : values[0]);
  }
  return text;
}

std::string config_text(const Config& config, const std::filesystem::path& folder) {
  std::string text = toml_line("name", valid_utf8(config.name)) + top_lines(config, folder) +
                     instances_line(config.instances);
  for (const AlgorithmTable& table : config.tables) text += table_text(table);
  return text;
}

}  // namespace uflab

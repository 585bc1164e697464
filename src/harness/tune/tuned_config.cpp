#include "harness/tune/tuned_config.hpp"

#include <fstream>

#include <nlohmann/json.hpp>

#include "harness/user_code/external.hpp"
#include "support/error.hpp"
#include "support/files.hpp"
#include "support/strings.hpp"
#include "support/table.hpp"
#include "support/text_file.hpp"
#include "support/value_json.hpp"

namespace uflab {
namespace fs = std::filesystem;
namespace {

using Json = nlohmann::json;

constexpr std::string_view signature = "# Written by `uflab tune`";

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

std::string line(const std::string& key, const Json& value) {
  return assignment(key, value) + '\n';
}

Json entries_of(const std::vector<InstanceEntry>& entries) {
  Json list = Json::array();
  for (const InstanceEntry& entry : entries)
    list.push_back(entry.table.empty() ? Json(entry.text) : Json::parse(entry.table));
  return list;
}

std::string algorithm_table(const AlgorithmTable& table, const Candidate& winner) {
  std::string text = "\n[[algorithm]]\n";
  const ExternalAlgorithm* external = table.external.get();
  text += external == nullptr     ? line("name", table.algorithm->name)
          : external->is_python() ? line("python", external->python)
                                  : line("command", external->command);
  if (external != nullptr && !external->files.empty()) text += line("code_files", external->files);
  text += line("label", table.label);
  for (const auto& [key, value] : winner.values) text += line(key, json_of(value));
  for (const Setting& setting : table.settings) {
    if (setting.key == warm_up_key && setting.values.size() == 1 &&
        !winner.values.contains(setting.key))
      text += line(setting.key, json_of(setting.values[0]));
  }
  return text;
}

fs::path real_folder(const fs::path& folder) {
  return fs::weakly_canonical(fs::current_path() / folder / ".");
}

}  // namespace

void check_tuned_path(const fs::path& path) {
  std::error_code error;
  if (!path.has_filename() || (exists(path, error) && !is_regular_file(path, error)))
    throw InputError("{}: the output must be a file, such as tuned.toml", path.string());
  std::string first_line;
  if (std::getline(std::ifstream(path), first_line) && !first_line.starts_with(signature)) {
    throw InputError("{}: not written by `uflab tune`; move it away, or use another file (-o)",
                     path.string());
  }
  require_writable_folder(path.parent_path());
}

std::string tuned_config(const Config& config, const std::vector<Candidate>& winners,
                         const fs::path& path) {
  std::string text =
      fmt::format("{} from {}.\n", signature, without_controls(valid_utf8(config.path.filename())));
  const fs::path folder =
      real_folder(config.folder).lexically_relative(real_folder(path.parent_path()));
  if (folder != ".") text += line("folder", valid_utf8(folder));
  text += line("seed", config.seed) + line("replications", config.replications);
  if (config.max_run_seconds) text += line("max_run_seconds", *config.max_run_seconds);
  if (config.held_out.empty()) {
    text += "# It was tuned on these, so its results on them flatter it.\n";
    text += line("instances", entries_of(config.instances));
  } else {
    text += "# These were held out.\n" + line("instances", entries_of(config.held_out));
  }
  for (std::size_t k = 0; k < winners.size(); ++k)
    text += algorithm_table(config.tables[k], winners[k]);
  return text;
}

}  // namespace uflab

#include "harness/plan/config.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <sstream>

// toml++ asserts on some malformed input that it goes on to refuse properly.
#define TOML_ASSERT(condition) static_cast<void>(0)
#include <toml++/toml.h>

#include "harness/user_code/external.hpp"
#include "support/error.hpp"
#include "support/strings.hpp"
#include "support/value_json.hpp"

namespace uflab {
namespace {

struct Entry {
  std::string key;
  const toml::node* node;
};

// toml++ sorts keys by name, but sweeps and errors should follow the file.
std::vector<Entry> entries_in_order(const toml::table& table) {
  std::vector<Entry> entries;
  for (const auto& [key, node] : table) entries.push_back({std::string(key.str()), &node});
  std::ranges::stable_sort(entries, [](const Entry& left, const Entry& right) {
    return left.node->source().begin < right.node->source().begin;
  });
  return entries;
}

std::vector<const toml::node*> items_of(const toml::node& node) {
  if (!node.is_array()) return {&node};
  std::vector<const toml::node*> items;
  for (const toml::node& item : *node.as_array()) items.push_back(&item);
  return items;
}

const Parameter* find_budget(const std::string& key) {
  const auto found = std::ranges::find(budget_parameters(), key, &Parameter::name);
  return found != budget_parameters().end() ? &*found : nullptr;
}

class ConfigReader {
 public:
  ConfigReader(Config& config, const Registry& registry) : config_(config), registry_(registry) {}

  void read(const toml::table& root) {
    try {
      for (const Entry& entry : entries_in_order(root)) read_top_level(entry);
      if (const toml::node* tables = root.get("algorithm")) {
        for (const toml::node* table : items_of(*tables)) read_algorithm(*table);
      }
    } catch (const InputError& error) {
      throw InputError("{}: {}", place(), error.what());
    }
    if (config_.instances.empty()) {
      throw InputError(
          "{}: no instances; add a line such as instances = [\"orlib\"] above the first "
          "[[algorithm]]",
          config_.path.string());
    }
    if (config_.tables.empty()) {
      throw InputError("{}: no algorithm; add an [[algorithm]] table with a name",
                       config_.path.string());
    }
    // This comes last because a range, if there is one, gives a clearer error for the same mistake.
    if (!is_for_tuning() && !config_.held_out.empty())
      throw InputError("{}: held_out is for `uflab tune`", config_.held_out[0].place);
    if (is_for_tuning() && !has_choice_) {
      throw InputError(
          "{}: nothing to tune; give a parameter a list of choices, or a range such as {}",
          config_.path.string(), example_range);
    }
  }

 private:
  static constexpr std::string_view example_range = "{ from = 0.5, to = 3.0 }";

  bool is_for_tuning() const { return config_.purpose == Purpose::tune; }
  std::string place() const { return fmt::format("{}:{}", config_.path.string(), line_); }

  /// Errors from here on are reported at this node.
  const toml::node& visit(const toml::node& node) {
    line_ = node.source().begin.line;
    return node;
  }

  std::string text(const toml::node& node, const std::string& what) {
    std::string value = visit(node).is_string() ? node.as_string()->get() : "";
    if (value.empty() || value.size() > 4096 || has_control_character(value)) {
      throw InputError("{} must be one line of text, in quotes", what);
    }
    return value;
  }

  Value value(const toml::node& node, const Parameter& parameter) {
    visit(node);
    if (const auto* flag = node.as_boolean()) return checked_value(parameter, flag->get());
    if (const auto* integer = node.as_integer()) return checked_value(parameter, integer->get());
    if (const auto* real = node.as_floating_point()) return checked_value(parameter, real->get());
    if (const auto* word = node.as_string()) return checked_value(parameter, word->get());
    throw InputError("{} must be {}", parameter.name, describe_values(parameter));
  }

  std::int64_t integer(const Entry& entry, std::int64_t minimum, std::int64_t maximum) {
    return std::get<std::int64_t>(
        value(*entry.node, Parameter::integer(entry.key, minimum, minimum, maximum, "")));
  }

  nlohmann::json any_json(const toml::node& node, const std::string& key) {
    visit(node);
    if (const auto* flag = node.as_boolean()) return flag->get();
    if (const auto* integer = node.as_integer()) return integer->get();
    if (const auto* word = node.as_string()) return word->get().empty() ? "" : text(node, key);
    if (const auto* real = node.as_floating_point(); real != nullptr && std::isfinite(real->get()))
      return real->get();
    if (!node.is_array() && !node.is_table())
      throw InputError("{} must be a finite number, a text, true, false, a list or a table", key);
    nlohmann::json all = node.is_array() ? nlohmann::json::array() : nlohmann::json::object();
    if (const toml::array* items = node.as_array()) {
      for (const toml::node& item : *items) all.push_back(any_json(item, key));
    } else {
      for (const Entry& entry : entries_in_order(*node.as_table()))
        all[entry.key] = any_json(*entry.node, key + '.' + entry.key);
    }
    return all;
  }

  /// Python functions and programs declare no `parameter`, so any value will do for them.
  Value checked(const toml::node& node, const std::string& key, const Parameter* parameter) {
    return parameter != nullptr ? value(node, *parameter) : value_of(any_json(node, key)).value();
  }

  Setting list(const Entry& entry, const Parameter* parameter) {
    Setting setting{entry.key, {}, entry.node->is_array()};
    const std::vector<const toml::node*> items = items_of(*entry.node);
    if (items.empty()) throw InputError("the list of values for {} is empty", entry.key);
    for (const toml::node* item : items) {
      const Value next = checked(*item, entry.key, parameter);
      const auto reads_alike = [&](const Value& old) {
        return value_text(old) == value_text(next);
      };
      if (is_for_tuning() && std::ranges::any_of(setting.values, reads_alike))
        throw InputError("the list for {} has {} twice", entry.key, value_text(next));
      setting.values.push_back(next);
    }
    return setting;
  }

  void check_range_keys(const std::string& key, const toml::table& keys) const {
    if (!is_for_tuning()) {
      throw InputError(
          "{} is a range, which is for `uflab tune`; `run` takes a value or a list. To pass such a "
          "table on as it is, put it in [ ]",
          key);
    }
    for (const Entry& entry : entries_in_order(keys)) {
      if (entry.key != "from" && entry.key != "to" && entry.key != "log") {
        throw InputError("the range of {} has the key {}, but takes only from, to and log", key,
                         in_quotes(entry.key));
      }
    }
    if (!keys.contains("from") || !keys.contains("to"))
      throw InputError("the range of {} needs both its ends, as in {}", key, example_range);
  }

  Setting range(const std::string& key, const toml::table& keys, const Parameter* parameter) {
    check_range_keys(key, keys);
    const std::string refusal = "only numbers have a range; give " + key + " a list of choices";
    if (parameter != nullptr && !as_number(parameter->default_value)) throw InputError(refusal);
    Setting setting{
        key,
        {checked(*keys.get("from"), key, parameter), checked(*keys.get("to"), key, parameter)},
        true,
        true};
    const std::optional<double> from = as_number(setting.values[0]);
    const std::optional<double> to = as_number(setting.values[1]);
    if (!from || !to) throw InputError(refusal);
    if (*from >= *to)
      throw InputError("the range of {} is empty: from = {} isn't below to = {}", key, *from, *to);
    if (*from < -1e15 || *to > 1e15)
      throw InputError("the range of {} must lie between -1e15 and 1e15", key);
    if (setting.values[0].index() != setting.values[1].index()) setting.values = {*from, *to};
    if (const toml::node* log = keys.get("log"))
      setting.is_logarithmic = std::get<bool>(value(*log, Parameter::flag("log", false, "")));
    if (setting.is_logarithmic && *from <= 0)
      throw InputError("with log = true, the range of {} must start above 0", key);
    return setting;
  }

  Setting setting(const Entry& entry, const Parameter* parameter) {
    const toml::table* keys = entry.node->as_table();
    const bool is_range = keys != nullptr && ((is_for_tuning() && parameter != nullptr) ||
                                              keys->contains("from") || keys->contains("to"));
    Setting setting = is_range ? range(entry.key, *keys, parameter) : list(entry, parameter);
    if (setting.values.size() == 1) return setting;
    if (is_for_tuning() && find_budget(entry.key) != nullptr)
      throw InputError("{} is a budget, and the largest would win; give it one value", entry.key);
    has_choice_ = true;
    return setting;
  }

  std::vector<InstanceEntry> instance_entries(const toml::node& node) {
    std::vector<InstanceEntry> entries;
    for (const toml::node* item : items_of(node)) {
      if (const toml::table* table = visit(*item).as_table()) {
        std::ostringstream json;
        json << toml::json_formatter(*table);
        entries.push_back({"", place(), json.str()});
        continue;
      }
      std::string name = text(*item, "each of the instances");
      entries.push_back({std::move(name), place()});
    }
    return entries;
  }

  void read_top_level(const Entry& entry) {
    const toml::node& node = visit(*entry.node);
    const Parameter* budget = find_budget(entry.key);
    if (entry.key == "name") {
      config_.name = text(node, "name");
      if (config_.name.find('/') != std::string::npos || config_.name.size() > 200) {
        throw InputError("name becomes a file's name, so it can't hold a / or be over 200 bytes");
      }
    } else if (entry.key == "output") {
      if (is_for_tuning()) throw InputError("output is for `uflab run`; `tune` has --results");
      config_.output = text(node, "output");
    } else if (entry.key == "seed") {
      config_.seed = integer(entry, 0, std::numeric_limits<std::int64_t>::max());
    } else if (entry.key == "replications") {
      config_.replications = integer(entry, 1, max_replications);
    } else if (entry.key == "max_run_seconds") {
      config_.max_run_seconds =
          std::get<double>(value(node, Parameter::real(entry.key, 1, 1e-3, 1e9, "")));
    } else if (entry.key == "instances") {
      config_.instances = instance_entries(node);
    } else if (entry.key == "held_out") {
      config_.held_out = instance_entries(node);
    } else if (entry.key == "folder") {
      config_.folder /= text(node, "folder");
    } else if (budget != nullptr) {
      shared_budget_.push_back(setting(entry, budget));
    } else if (entry.key != "algorithm") {
      std::vector<std::string> keys{"name",      "seed",      "replications",
                                    "instances", "algorithm", "max_run_seconds",
                                    "held_out",  "folder",    "output"};
      for (const Parameter& parameter : budget_parameters()) keys.push_back(parameter.name);
      throw InputError("unknown key {}; did you mean \"{}\"?", in_quotes(entry.key),
                       nearest(entry.key, keys));
    }
  }

  std::vector<std::string> words(const toml::node& node, const std::string& key) {
    const toml::array* list = visit(node).as_array();
    if (list == nullptr || !list->is_homogeneous(toml::node_type::string)) {
      throw InputError(R"({} must be a list of texts in quotes, such as ["a", "b"])", key);
    }
    std::vector<std::string> words;
    for (const toml::node& word : *list) words.push_back(word.as_string()->get());
    return words;
  }

  /// An algorithm chosen by `name` may have parameters of its own called `python` or `command`.
  AlgorithmTable choose_algorithm(const toml::table* keys) {
    const auto has = [&](const char* key) { return keys != nullptr && keys->contains(key); };
    if (has("name")) {
      const std::string name = text(*keys->get("name"), "name");
      for (const char* key : {"python", "command"}) {
        if (has(key) && !registry_.has_parameter(name, key)) {
          throw InputError("an algorithm has either `name` or `{}`; `label` names yours", key);
        }
      }
      return {&registry_.find(name), nullptr, name, {}, ""};
    }
    if (has("python") == has("command")) {
      throw InputError(
          "each algorithm needs an [[algorithm]] table with a line such as name = \"pso\", or "
          "python = \"FILE.py:FUNCTION\", or command = [\"PROGRAM\", ...], and just one of them");
    }
    const auto external = std::make_shared<ExternalAlgorithm>(
        has("python") ? python_algorithm(text(*keys->get("python"), "python"))
                      : command_algorithm(words(*keys->get("command"), "command")));
    external->folder = config_.folder;
    if (has("code_files")) external->files = words(*keys->get("code_files"), "code_files");
    return {&external->algorithm, external, default_label(*external), {}, ""};
  }

  void read_setting(const Entry& entry, AlgorithmTable& table) {
    const std::string& key = entry.key;
    visit(*entry.node);
    if (key == "label") {
      table.label = text(*entry.node, "label");
    } else if (key == "instances" || key == "replications" || key == "seed" || key == "held_out" ||
               (table.external && key == "max_run_seconds")) {
      throw InputError("{} belongs above the first [[algorithm]]", key);
    } else if (table.external) {
      if (key == "python" || key == "command" || key == "code_files") return;
      table.settings.push_back(setting(entry, find_budget(key)));
    } else if (key != "name") {
      table.settings.push_back(setting(entry, &find_parameter(*table.algorithm, key)));
    }
  }

  void read_algorithm(const toml::node& node) {
    const toml::table* keys = visit(node).as_table();
    AlgorithmTable& table = config_.tables.emplace_back(choose_algorithm(keys));
    for (const Entry& entry : entries_in_order(*keys)) read_setting(entry, table);
    for (const Setting& shared : shared_budget_) {
      if (!keys->contains(shared.key)) table.settings.push_back(shared);
    }
    std::ranges::sort(table.settings, {}, &Setting::key);
    visit(node);
    table.place = place();
    if (is_for_tuning()) return claim_label(table.label);
    for (AlgorithmRow& row : expand_sweep(table, max_variants - config_.algorithms.size())) {
      claim_label(row.label);
      config_.algorithms.push_back(std::move(row));
    }
  }

  void claim_label(const std::string& label) {
    if (const auto [earlier, added] = label_lines_.emplace(label, line_); !added) {
      throw InputError(
          "the label {} is taken by the algorithm on line {}; set another `label`, or drop a "
          "repeated value",
          in_quotes(label), earlier->second);
    }
  }

  Config& config_;
  const Registry& registry_;
  std::uint32_t line_ = 1;
  bool has_choice_ = false;
  std::vector<Setting> shared_budget_;
  std::map<std::string, std::uint32_t> label_lines_;
};

// Suggests a cure for the syntax errors that come from word processors and spreadsheets.
std::string hint_for(std::string_view text, std::uint32_t line) {
  for (; line > 1 && text.find('\n') != std::string_view::npos; --line)
    text.remove_prefix(text.find('\n') + 1);
  text = text.substr(0, text.find('\n'));
  const auto has = [&](std::string_view part) { return text.find(part) != std::string_view::npos; };
  if (has("“") || has("”") || has("„") || has("’")) return "; use straight quotes (\")";
  if (has("\u00A0")) return "; the line has a no-break space";
  if (has("\\")) return "; write paths with /";
  if (has(",") && !has("[") && !has("\""))
    return "; write numbers as 1000 or 1.5, and lists in [ ]";
  return has("=") || has("[") ? "" : "; start a title or a comment with #";
}

}  // namespace

Config parse_config(const std::string& text, const std::filesystem::path& path,
                    const Registry& registry, Purpose purpose) {
  Config config;
  config.purpose = purpose;
  config.path = path;
  config.folder = path.parent_path();
  config.text = text;
  config.name = (lower(path.extension().string()) == ".gz" ? path.stem() : path).stem();
  try {
    ConfigReader(config, registry).read(toml::parse(text));
  } catch (const toml::parse_error& error) {
    const toml::source_position at = error.source().begin;
    throw InputError("{}:{}:{}: not valid TOML: {}{}", path.string(), at.line, at.column,
                     error.description(), hint_for(text, at.line));
  }
  return config;
}

}  // namespace uflab

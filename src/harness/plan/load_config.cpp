// The part of loading a configuration that reads files, starts programs and logs warnings.

#include <algorithm>
#include <set>

#include "harness/plan/config.hpp"
#include "harness/user_code/external.hpp"
#include "support/error.hpp"
#include "support/log.hpp"
#include "support/strings.hpp"
#include "support/text_file.hpp"

namespace uflab {
namespace {

void warn_of_reversed_ranges(const AlgorithmTable& table, const std::vector<AlgorithmRow>& rows) {
  std::set<std::string> warned;
  for (const AlgorithmRow& row : rows) {
    const auto values = variant_from_json(*table.algorithm, row.parameters).values;
    for (const auto& [key, value] : values) {
      const auto upper =
          key.starts_with("min_") ? values.find("max" + key.substr(3)) : values.end();
      if (upper == values.end()) continue;
      const std::optional<double> least = as_number(value);
      const std::optional<double> most = as_number(upper->second);
      if (least && most && *least > *most && warned.insert(key).second) {
        log_warning(fmt::format("{}: {} has {} = {}, which is above its {} = {}", table.place,
                                in_quotes(row.label), key, *least, upper->first, *most));
      }
    }
  }
}

void inspect(AlgorithmTable& table) {
  std::set<std::string> keys;
  for (const Setting& setting : table.settings) keys.insert(setting.key);
  const Inspection found = inspect_code(*table.external, keys);
  for (const std::string& warning : found.warnings) log_warning(table.place + ": " + warning);
  WarmUp& warm_up = table.external->warm_up;
  const auto setting = std::ranges::find(table.settings, warm_up_key, &Setting::key);
  if (found.sets_warm_up) {
    if (setting->swept || !std::holds_alternative<bool>(setting->values[0]))
      throw InputError("{} must be true or false", warm_up_key);
    warm_up = std::get<bool>(setting->values[0]) ? WarmUp::once : WarmUp::none;
    table.settings.erase(setting);
  } else if (found.passes_warm_up_on && setting->values == std::vector<Value>{false}) {
    // Leaving a call out harms no function for which the key is its own.
    warm_up = WarmUp::none;
  } else if (warm_up != WarmUp::none) {
    log_line(fmt::format(
        "{}: {} imports Numba, so it is first called {}, untimed. Its runs see what that call "
        "leaves in globals; warm_up = false prevents it",
        table.place, table.external->python,
        warm_up == WarmUp::once ? "once on a small instance" : "once on each instance"));
  }
}

}  // namespace

Config read_config(const std::filesystem::path& path, const Registry& registry, Purpose purpose) {
  const Text text = read_text_file(path);
  if (!text.notice.empty()) log_line(path.string() + ": " + text.notice);
  return parse_config(text.content, path, registry, purpose);
}

Config load_config(const std::filesystem::path& path, const Registry& registry, Purpose purpose) {
  Config config = read_config(path, registry, purpose);
  if (std::error_code error; !is_directory(config.folder / ".", error))
    throw InputError("{}: its folder {} doesn't exist", path.string(), config.folder.string());
  // Make the rows again, since only inspecting a user's code gives its defaults and its revision.
  config.algorithms.clear();
  for (AlgorithmTable& table : config.tables) {
    try {
      if (table.external) inspect(table);
      if (purpose == Purpose::tune) continue;
      const std::vector<AlgorithmRow> rows = expand_sweep(table, max_variants);
      warn_of_reversed_ranges(table, rows);
      config.algorithms.insert(config.algorithms.end(), rows.begin(), rows.end());
    } catch (const InputError& error) {
      throw InputError("{}: {}", table.place, error.what());
    }
  }
  return config;
}

}  // namespace uflab

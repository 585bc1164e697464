#include "harness/plan/instance_rows.hpp"

#include <algorithm>
#include <map>
#include <set>

#include <nlohmann/json.hpp>

#include "io/catalogue/generate.hpp"
#include "io/catalogue/load.hpp"
#include "io/catalogue/locate.hpp"
#include "io/catalogue/preview.hpp"
#include "io/catalogue/reference.hpp"
#include "support/error.hpp"
#include "support/strings.hpp"
#include "support/text_file.hpp"

namespace uflab {
namespace fs = std::filesystem;
namespace {

using Json = nlohmann::json;

/// A configuration's entry, whether it is text or a table.
struct Request {
  std::string files;
  std::string name = {};
  std::vector<Reading> readings = {};
};

Request read_entry(const InstanceEntry& entry, const fs::path& base) {
  if (entry.table.empty()) return {entry.text, "", {Reading()}};
  Json table = Json::parse(entry.table, nullptr, false);
  if (!table.is_object()) throw InputError("an instance's numbers must be finite");
  const auto take = [&](const std::string& key) {
    const Json value = table.value(key, Json(""));
    if (!value.is_string()) throw InputError("{} must be text", key);
    table.erase(key);
    return value.get<std::string>();
  };
  Request request{.files = take("sites"), .name = take("name")};
  for (const std::string& options : each_choice(table.dump()))
    request.readings.push_back(reading_from_json(options, base));
  if (request.files.empty())
    throw InputError("an instance's table needs a file, as in { sites = \"depots.csv\" }");
  return request;
}

// The other files are stored relative to the main one, so that they can move together.
Reading reading_of(const InstanceRow& instance, const fs::path& main) {
  return reading_from_json(instance.reading, main.parent_path());
}

// If a file is read in several ways, each name shows the options that differ: "depots (rate=0.4)".
std::vector<std::string> option_suffixes(const std::vector<InstanceRow>& instances) {
  std::map<std::pair<std::string, std::string>, std::vector<Json>> readings;
  for (const InstanceRow& row : instances)
    readings[{row.path, row.name}].push_back(Json::parse(row.reading));
  std::vector<std::string> suffixes;
  for (const InstanceRow& row : instances) {
    const Json own = Json::parse(row.reading);
    std::vector<std::string> options;
    for (const auto& option : own.items()) {
      const auto agrees = [&](const Json& other) {
        return other.value(option.key(), Json()) == option.value();
      };
      if (std::ranges::all_of(readings[{row.path, row.name}], agrees)) continue;
      options.push_back(option.key() + '=' + option.value().dump());
      std::erase(options.back(), '"');
    }
    suffixes.push_back(options.empty() ? "" : " (" + join(options, ", ") + ")");
  }
  return suffixes;
}

// Instances that share a name get their file's name, with as many folders as tell them apart.
void distinguish_names(std::vector<InstanceRow>& instances) {
  const std::vector<std::string> suffixes = option_suffixes(instances);
  for (std::size_t k = 0; k < instances.size(); ++k) instances[k].name += suffixes[k];
  for (std::size_t parts = 1;; ++parts) {
    std::map<std::string, int> uses;
    for (const InstanceRow& instance : instances) ++uses[instance.name];
    if (uses.size() == instances.size()) return;
    if (parts > 100) throw InputError("two instances can't be told apart; give each a name");
    for (std::size_t k = 0; k < instances.size(); ++k) {
      if (uses[instances[k].name] == 1) continue;
      const fs::path path = instances[k].path;
      fs::path above = path;
      for (std::size_t up = 0; up < parts; ++up) above = above.parent_path();
      instances[k].name =
          valid_utf8(above.empty() ? path : path.lexically_relative(above)) + suffixes[k];
    }
  }
}

// If the file of customers or of costs has moved, looks for its name in the data folders.
void find_moved_files(Reading& reading, Locator& locator) {
  for (std::string* file : {&reading.customers, &reading.costs}) {
    if (std::error_code error; file->empty() || fs::exists(*file, error)) continue;
    const std::vector<std::string> found = locator.find_name(fs::path(*file).filename());
    if (!found.empty()) *file = found[0];
  }
}

}  // namespace

InstanceRow instance_row(const std::string& path, const Reading& reading) {
  InstanceRow row;
  row.name = valid_utf8(instance_name(path));
  row.path = parse_recipe_name(path) ? path : fs::weakly_canonical(fs::absolute(path)).string();
  row.reading = reading_to_json(reading, fs::path(row.path).parent_path());
  row.given_path = path;
  return row;
}

std::vector<InstanceRow> find_instances(const Config& config, const std::string& data_option,
                                        const StandIns& stand_ins) {
  Locator locator(data_option);
  const fs::path& base = config.folder;
  std::vector<InstanceRow> instances;
  std::set<std::string> seen;
  std::set<std::string> given_names;
  for (const InstanceEntry& entry : config.instances) {
    try {
      Request request = read_entry(entry, base);
      for (Reading& reading : request.readings) find_moved_files(reading, locator);
      for (const std::string& path : locator.resolve(request.files, base, request.readings[0])) {
        if (!request.name.empty() && !given_names.insert(request.name).second)
          throw InputError("two instances would have the name {}", in_quotes(request.name));
        for (const Reading& reading : request.readings) {
          InstanceRow row = instance_row(path, reading);
          if (!request.name.empty()) row.name = request.name;
          if (seen.insert(row.path + row.reading).second) instances.push_back(std::move(row));
        }
      }
    } catch (const InputError& error) {
      const std::vector<InstanceRow> rows =
          stand_ins ? stand_ins(entry) : std::vector<InstanceRow>();
      if (rows.empty()) throw InputError("{}: {}", entry.place, error.what());
      std::ranges::copy_if(rows, std::back_inserter(instances), [&](const InstanceRow& row) {
        return seen.insert(row.path + row.reading).second;
      });
    }
  }
  distinguish_names(instances);
  return instances;
}

void estimate_size(InstanceRow& instance) {
  const Size size = guess_size(instance.path, reading_of(instance, instance.path));
  instance.sites = static_cast<std::int32_t>(std::clamp<std::int64_t>(size.sites, 1, max_sites));
  instance.customers =
      static_cast<std::int32_t>(std::clamp<std::int64_t>(size.customers, 1, max_customers));
}

ScaledProblem describe_instance(InstanceRow& instance) {
  ScaledProblem problem =
      load_problem_with_notices(instance.given_path, reading_of(instance, instance.path));
  instance.fingerprint = to_hex(problem.fingerprint());
  instance.sites = problem.sites();
  instance.customers = problem.customers();
  instance.tolerance = problem.tolerance();
  instance.notices = join(problem.notices(), "\n");
  if (const std::optional<Reference> reference = find_reference(problem, instance.given_path)) {
    instance.reference = reference->value;
    instance.reference_kind = reference->optimal ? "optimal" : "best-known";
  }
  return problem;
}

ScaledProblem load_instance(const InstanceRow& instance) {
  return load_problem(instance.path, reading_of(instance, instance.path));
}

ScaledProblem find_instance_again(const InstanceRow& instance, Locator& locator) {
  std::vector<std::string> paths = locator.find_name(instance_name(instance.path));
  for (const std::string& path : locator.find_name(fs::path(instance.path).filename())) {
    if (std::ranges::count(paths, path) == 0) paths.push_back(path);
  }
  if (std::error_code error; parse_recipe_name(instance.path) || fs::exists(instance.path, error))
    paths.insert(paths.begin(), instance.path);
  std::string cause = instance.path + " is gone; name its folder with --data";
  for (const std::string& path : paths) {
    try {
      Reading reading = reading_of(instance, path);
      find_moved_files(reading, locator);
      ScaledProblem problem = load_problem(path, reading);
      if (to_hex(problem.fingerprint()) == instance.fingerprint &&
          problem.sites() == instance.sites)
        return problem;
      cause = path + " has other numbers than the runs had: its fingerprint has changed";
    } catch (const InputError& error) {
      cause = error.what();
    }
  }
  throw InputError("can't verify the runs on {}: {}", instance.name, cause);
}

}  // namespace uflab

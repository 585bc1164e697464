// Packs the user's own instances. Public and generated ones go by name.

#include <algorithm>
#include <map>
#include <set>

#include <nlohmann/json.hpp>

#include "harness/pack/pack.hpp"
#include "harness/plan/instance_rows.hpp"
#include "io/catalogue/catalogue.hpp"
#include "io/catalogue/generate.hpp"
#include "io/catalogue/load.hpp"
#include "io/catalogue/reference.hpp"
#include "support/error.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace fs = std::filesystem;
namespace {

// The name under which anyone can get the instance's file, or nothing if it is the user's own.
std::string public_name(const InstanceRow& instance) {
  if (parse_recipe_name(instance.path)) return instance.path;
  const Reading reading = reading_from_json(instance.reading, "");
  if (!reading.customers.empty() || !reading.costs.empty()) return "";
  const auto* known = find_by_fingerprint(std::stoull(instance.fingerprint, nullptr, 16));
  // TSPLIB's files are in no suite that could be fetched.
  if (known != nullptr && suite_of(*known) != nullptr) return std::string(known->name);
  // The catalogue lacks some fingerprints, and an option such as `open` changes them.
  const KnownInstance* namesake = find_known_instance(instance_name(instance.path));
  if (namesake == nullptr) return "";
  const bool is_same = namesake->fingerprint == 0 ||
                       namesake->fingerprint == fingerprint_of(load_costs(instance.path));
  return is_same ? std::string(namesake->name) : "";
}

class InstancePacker {
 public:
  InstancePacker(Packing& packing, const std::string& data_option)
      : packing_(packing), data_option_(data_option), folder_(real_folder(packing.config.folder)) {}

  void pack() {
    const std::vector<InstanceRow> originals = packing_.study.instances;
    std::vector<InstanceEntry> entries;
    entries.reserve(originals.size());
    for (int row = 0; row < std::ssize(originals); ++row) entries.push_back(pack_instance(row));
    if (entries_still_fit(originals)) return;
    packing_.config.instances = entries;
    packing_.has_new_paths = true;
  }

 private:
  /// A file keeps its path from the folder. One from elsewhere goes into a numbered folder.
  fs::path path_for(const fs::path& file) {
    const fs::path above = real_folder(file.parent_path());
    fs::path inside = (above / file.filename()).lexically_relative(folder_);
    if (*inside.begin() != "..") return inside;
    const std::size_t number = elsewhere_.try_emplace(above, elsewhere_.size() + 1).first->second;
    return fs::path("instances") / std::to_string(number) / file.filename();
  }

  fs::path add_file(const fs::path& file) {
    fs::path path = path_for(file);
    packing_.archive.copy(packing_.folder / path, file);
    return path;
  }

  /// Returns an entry for this one instance.
  InstanceEntry pack_instance(int row) {
    InstanceRow& instance = packing_.study.instances[row];
    nlohmann::json table = nlohmann::json::parse(instance.reading);
    if (const std::string name = public_name(instance); !name.empty()) {
      if (!parse_recipe_name(name)) packing_.public_instances.push_back(row);
      instance.path = name;
      if (table.empty() && instance.name == name) return {name, ""};
      table["sites"] = name;
    } else {
      if (instance.given_path.empty())
        throw InputError("the instance {} can't be packed: {} is gone", instance.name,
                         instance.path);
      const fs::path main = add_file(instance.given_path);
      for (const fs::path& solution : solution_files(instance.given_path)) add_file(solution);
      nlohmann::json reading = table;
      for (const char* key : {"customers", "costs"}) {
        if (!table.contains(key)) continue;
        const fs::path other =
            add_file(fs::path(instance.path).parent_path() / table[key].get<std::string>());
        table[key] = other.string();
        reading[key] = other.lexically_relative(main.parent_path()).string();
      }
      table["sites"] = main.string();
      instance.path = (packing_.folder / main).lexically_normal();
      instance.reading = reading.dump();
      own_.insert(row);
    }
    table["name"] = instance.name;
    return {"", "", table.dump()};
  }

  // Tries the configuration's own entries in the archive. They must find the packed files, and find
  // the public ones by name, since a path to those means nothing on another computer.
  bool entries_still_fit(const std::vector<InstanceRow>& originals) const try {
    Config trial = packing_.config;
    trial.folder = packing_.archive.place_of(packing_.folder);
    const std::vector<InstanceRow> found = find_instances(trial, data_option_);
    std::erase_if(trial.instances, [](const InstanceEntry& entry) {
      return (entry.text + entry.table).find('/') != std::string::npos;
    });
    std::set<std::string> by_name;
    for (const InstanceRow& instance : find_instances(trial, data_option_))
      by_name.insert(instance.path);
    if (found.size() != originals.size()) return false;
    for (int row = 0; row < std::ssize(found); ++row) {
      const InstanceRow& packed = packing_.study.instances[row];
      const bool is_there =
          own_.contains(row)
              ? found[row].path == fs::weakly_canonical(packing_.archive.place_of(packed.path))
              : found[row].path == originals[row].path && by_name.contains(found[row].path) &&
                    lower(instance_name(found[row].path)) == lower(packed.path);
      if (!is_there || found[row].name != packed.name || found[row].reading != packed.reading)
        return false;
    }
    return true;
  } catch (const InputError&) {
    return false;
  }

  Packing& packing_;
  const std::string& data_option_;
  fs::path folder_;
  std::map<fs::path, std::size_t> elsewhere_;
  std::set<int> own_;
};

}  // namespace

void pack_instances(Packing& packing, const std::string& data_option) {
  InstancePacker(packing, data_option).pack();
}

}  // namespace uflab

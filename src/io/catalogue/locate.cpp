#include "io/catalogue/locate.hpp"

#include <fnmatch.h>

#include <algorithm>
#include <set>

#include "io/catalogue/generate.hpp"
#include "io/catalogue/load.hpp"
#include "io/catalogue/preview.hpp"
#include "support/error.hpp"
#include "support/files.hpp"
#include "support/log.hpp"
#include "support/process/process.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace fs = std::filesystem;
namespace {

void sort_naturally(std::vector<fs::path>& files) {
  std::sort(files.begin(), files.end(), [](const fs::path& left, const fs::path& right) {
    return natural_less(left.native(), right.native());
  });
}

std::vector<fs::path> list_instances(const fs::path& folder) {
  constexpr int max_depth = 8;  // Links may form a loop.
  std::vector<fs::path> files;
  std::error_code error;
  fs::recursive_directory_iterator entry(folder,
                                         fs::directory_options::follow_directory_symlink |
                                             fs::directory_options::skip_permission_denied,
                                         error);
  for (; !error && entry != fs::end(entry); entry.increment(error)) {
    if (entry.depth() >= max_depth || entry->path().filename().native().starts_with('.')) {
      entry.disable_recursion_pending();
    }
    std::error_code unreadable;
    if (entry->is_regular_file(unreadable) && may_be_instance(*entry)) files.push_back(*entry);
  }
  sort_naturally(files);
  return files;
}

std::vector<fs::path> expand_glob(const std::string& pattern, const fs::path& base) {
  std::vector<fs::path> files = glob_matches(pattern, base);
  std::erase_if(files,
                [](const fs::path& file) { return is_directory(file) || !may_be_instance(file); });
  sort_naturally(files);
  return files;
}

std::vector<std::string> without_strays(const std::vector<fs::path>& files,
                                        const Reading& reading) {
  std::vector<std::string> kept;
  for (const fs::path& file : files) {
    const std::optional<std::string> cause = why_stray(file, reading);
    if (cause) log_warning(fmt::format("skipped {}: {}", file.string(), *cause));
    if (!cause) kept.push_back(file);
  }
  return kept;
}

const Suite* suite_with(const std::string& name) {
  for (const Suite& suite : suites()) {
    if (std::count(suite.members.begin(), suite.members.end(), lower(name)) > 0) return &suite;
  }
  const KnownInstance* known = find_known_instance(name);
  return known != nullptr ? suite_of(*known) : nullptr;
}

std::string fetch_advice(const Suite& suite) {
  return fmt::format("On a machine with internet access, run: uflab data fetch {}", suite.name);
}

}  // namespace

std::vector<fs::path> data_folders(const std::string& data_option) {
  std::vector<fs::path> folders;
  for (const std::string& folder : {data_option, environment("UFLAB_DATA"), std::string("data")}) {
    if (!folder.empty()) folders.emplace_back(folder);
  }
  return folders;
}

bool may_be_instance(const fs::path& file) {
  static const std::set<std::string> other_endings{
      ".opt", ".bub",  ".md",  ".toml", ".h5",  ".lst",  ".pdf", ".ps", ".html",
      ".tgz", ".tbz2", ".zip", ".tar",  ".tmp", ".xlsx", ".ods", ".c",  ".cpp"};
  const std::string name = lower(file.filename().string());
  const std::string stem = name.substr(0, name.find('.'));
  return !stem.empty() && !name.starts_with("readme") && stem != "licence" && stem != "license" &&
         !other_endings.contains(fs::path(name).extension());
}

Locator::Locator(const std::string& data_option) : folders_(data_folders(data_option)) {
  if (std::error_code error; !data_option.empty() && !fs::is_directory(data_option, error)) {
    throw InputError("--data {}: no such folder. `uflab data fetch SUITE --data DIR` fills one",
                     data_option);
  }
}

const std::vector<std::vector<fs::path>>& Locator::listings() {
  if (!listings_) {
    listings_.emplace();
    for (const fs::path& folder : folders_) listings_->push_back(list_instances(folder));
  }
  return *listings_;
}

std::string Locator::searched() const { return join({folders_.begin(), folders_.end()}, ", "); }

std::vector<std::string> Locator::find_name(const std::string& name) {
  const std::string wanted = lower(name);
  std::vector<std::string> found;
  for (const std::vector<fs::path>& listing : listings()) {
    for (const fs::path& file : listing) {
      const std::string path = lower(file.native());
      if (path.find(wanted) == std::string::npos) continue;
      const std::string bare = lower((file.parent_path() / instance_name(file)).native());
      // GeoJSON beside an instance is more often its answer, so it goes only by its whole name.
      if (path.ends_with('/' + wanted) ||
          (bare.ends_with('/' + wanted) && !path.ends_with(".geojson")))
        found.push_back(file);
    }
  }
  // The listings leave workbooks out, since folders of instances often have one of results.
  for (const fs::path& folder : folders_) {
    if (std::error_code error; wanted.ends_with(".xlsx") && fs::exists(folder / name, error))
      found.push_back(folder / name);
  }
  return found;
}

std::vector<std::string> Locator::find_members(const Suite& suite) {
  if (suite.address.empty()) return suite.members;
  std::vector<std::string> found;
  for (const std::string& name : suite.members) {
    if (!find_name(name).empty()) found.push_back(resolve_name(name, {}));
  }
  if (!suite.members.empty()) return found;
  for (std::size_t k = 0; k < folders_.size() && found.empty(); ++k) {
    // The data folder itself may have the suite's name, but the folders above it don't count.
    const fs::path top = fs::weakly_canonical(folders_[k]).filename();
    for (const fs::path& file : listings()[k]) {
      const fs::path inside = "/" / top / file.lexically_relative(folders_[k]);
      if (lower(inside.native()).find('/' + suite.name + '/') != std::string::npos) {
        found.push_back(file);
      }
    }
  }
  return found;
}

std::vector<std::string> Locator::resolve_suite(const Suite& suite) {
  std::vector<std::string> found = find_members(suite);
  if (suite.members.empty()) found = without_strays({found.begin(), found.end()}, {});
  if (found.empty()) {
    throw InputError("the suite {} isn't under {}. {}", suite.name, searched(),
                     fetch_advice(suite));
  }
  if (found.size() < suite.members.size()) {
    // This throws an error that names the first missing member.
    for (const std::string& name : suite.members) resolve_name(name, {});
  }
  return found;
}

std::string Locator::resolve_name(const std::string& name, const fs::path& base) {
  const std::vector<std::string> found = find_name(name);
  if (found.empty()) {
    if (const Suite* suite = suite_with(name)) {
      throw InputError("the instance {} isn't under {}. {}", name, searched(),
                       fetch_advice(*suite));
    }
    throw InputError("{} is no suite, no file ({}) and no instance under {}; see `uflab data list`",
                     in_quotes(name), (base / name).string(), searched());
  }
  // The first data folder with a match wins. Its matches must all be the same instance.
  const auto& listing = *std::find_if(listings().begin(), listings().end(), [&](const auto& files) {
    return std::count(files.begin(), files.end(), fs::path(found[0])) > 0;
  });
  for (const std::string& other : found) {
    if (other != found[0] && std::count(listing.begin(), listing.end(), fs::path(other)) > 0 &&
        fingerprint_of(load_costs(other)) != fingerprint_of(load_costs(found[0]))) {
      throw InputError("{} could be {} or {}, which differ; give its path", in_quotes(name),
                       found[0], other);
    }
  }
  return found[0];
}

std::vector<fs::path> Locator::match_in_data_folders(const std::string& pattern) {
  const auto depth = std::ranges::count(pattern, '/');
  const auto matches = [&](const fs::path& file) {
    fs::path above = file.parent_path();
    for (auto k = depth; k > 0; --k) above = above.parent_path();
    const fs::path tail = above.empty() ? file : file.lexically_relative(above);
    return fnmatch(pattern.c_str(), tail.c_str(), FNM_PATHNAME | FNM_CASEFOLD) == 0;
  };
  std::vector<fs::path> files;
  for (std::size_t k = 0; k < folders_.size() && files.empty(); ++k) {
    for (const fs::path& file : listings()[k]) {
      if (matches(file) || matches(file.parent_path() / instance_name(file))) files.push_back(file);
    }
  }
  return files;
}

std::string Locator::resolve_one(const std::string& entry, const Reading& reading) {
  const std::vector<std::string> paths = resolve(entry, {}, reading);
  if (paths.size() > 1)
    throw InputError("{} is {} instances; name one of them", in_quotes(entry), paths.size());
  return paths[0];
}

std::vector<std::string> Locator::resolve(const std::string& entry, const fs::path& base,
                                          const Reading& reading) {
  if (entry.empty()) throw InputError("an instance's name is empty");
  if (const std::optional<Recipe> recipe = parse_recipe_name(entry)) return {recipe_name(*recipe)};
  const fs::path path = base / entry;
  std::error_code error;
  const bool folder = fs::is_directory(path, error);
  if (!folder && fs::exists(path, error)) return {path};
  if (const Suite* suite = find_suite(entry)) return resolve_suite(*suite);
  if (!folder && entry.find_first_of("*?[") == std::string::npos)
    return {resolve_name(entry, base)};

  std::vector<fs::path> files = folder ? list_instances(path) : expand_glob(entry, base);
  if (files.empty() && !folder) files = match_in_data_folders(entry);
  std::vector<std::string> instances = without_strays(files, reading);
  if (instances.empty()) {
    throw InputError("{} matches no instance file{}", path.string(),
                     folder ? "" : ", nor any under " + searched());
  }
  return instances;
}

}  // namespace uflab

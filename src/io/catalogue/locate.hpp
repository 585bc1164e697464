#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "io/catalogue/catalogue.hpp"
#include "io/formats/reading.hpp"

namespace uflab {

/// Where instance names are looked up: `--data` if given, then $UFLAB_DATA and ./data.
std::vector<std::filesystem::path> data_folders(const std::string& data_option);

/// False for the solution files, notes and archives that lie beside instances.
bool may_be_instance(const std::filesystem::path& file);

/// Turns what users call instances into paths for `load_problem`.
class Locator {
 public:
  explicit Locator(const std::string& data_option);

  /// `entry` is a suite, an instance's name, or a path, folder or glob relative to `base`. A glob
  /// with no match there is tried in the data folders. Matches that aren't instances are skipped
  /// with a warning. Throws InputError if nothing is found.
  std::vector<std::string> resolve(const std::string& entry, const std::filesystem::path& base,
                                   const Reading& reading = {});

  /// Like `resolve`, for an entry that must be one instance.
  std::string resolve_one(const std::string& entry, const Reading& reading = {});

  /// The files of that name, in any letter case and subfolder, in the order of the data folders.
  std::vector<std::string> find_name(const std::string& name);

  /// The suite's instances that are present.
  std::vector<std::string> find_members(const Suite& suite);

 private:
  /// Each data folder's files, listed once.
  const std::vector<std::vector<std::filesystem::path>>& listings();
  std::vector<std::string> resolve_suite(const Suite& suite);
  std::string resolve_name(const std::string& name, const std::filesystem::path& base);
  std::vector<std::filesystem::path> match_in_data_folders(const std::string& pattern);
  std::string searched() const;

  std::vector<std::filesystem::path> folders_;
  std::optional<std::vector<std::vector<std::filesystem::path>>> listings_;
};

}  // namespace uflab

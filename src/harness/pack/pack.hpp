#pragma once

// `uflab pack`: a study as one archive, which is a finished study wherever it is unpacked.

#include <string>
#include <vector>

#include "harness/pack/archive.hpp"
#include "harness/plan/config.hpp"

namespace uflab {

/// `study` comes from `study_of`. It runs none of the user's code. Throws InputError if the study
/// is unfinished, or if code that ran is lost.
void pack_study(const Config& config, const std::string& data_option, Results study,
                const std::filesystem::path& output);

/// A study on its way into an archive. Each step adds files, and makes the configuration and the
/// results point to them.
struct Packing {
  Config config;
  Results study;
  Archive archive = {};
  /// The configuration's `folder` in the archive.
  std::filesystem::path folder = ".";
  /// Whether the configuration's own text has paths that are wrong in the archive.
  bool has_new_paths = false;
  /// The rows of the instances that go by name.
  std::vector<int> public_instances = {};
  /// What a reader has to know about the code, a sentence each.
  std::vector<std::string> remarks = {};
};

/// This comes first, since it chooses the `folder`.
void pack_code(Packing& packing);
void pack_instances(Packing& packing, const std::string& data_option);
std::string archive_readme(const Packing& packing);

}  // namespace uflab

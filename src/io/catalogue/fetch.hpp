#pragma once

#include <filesystem>
#include <string>

#include "io/catalogue/catalogue.hpp"

namespace uflab {

struct FetchSettings {
  /// In place of the suite's own address, if not empty.
  std::string mirror;
  /// For connecting, and for a transfer that has stalled.
  int timeout_seconds = 30;
  int retries = 3;
};

/// Downloads the suite into `folder` with curl, which honours the usual proxy variables. Only whole
/// files that read as instances arrive there. Throws std::runtime_error.
void fetch_suite(const Suite& suite, const std::filesystem::path& folder,
                 const FetchSettings& settings);

}  // namespace uflab

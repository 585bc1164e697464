#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "io/formats/formats.hpp"
#include "support/text_file.hpp"

namespace uflab {

/// Python's data frames, as tables with tabs between their cells, by names that stand for paths.
using Frames = std::map<std::string, std::string_view>;

/// Opens an instance's files, each only once however often a reading asks for it.
class InstanceFiles {
 public:
  InstanceFiles(std::string path, const Frames& frames) : path_(std::move(path)), frames_(frames) {}

  /// The result points into this object.
  Sources open(const Reading& reading);

 private:
  Source open_one(const std::string& path, const std::string& prefix, const Reading& reading);

  std::string path_;
  const Frames& frames_;
  /// By their paths and sheets. A workbook as a whole has no text.
  std::map<std::pair<std::string, std::string>, std::optional<Text>> texts_;
  /// These two are about the current call of `open`.
  std::vector<std::string> sheets_taken_;
  bool has_used_plain_sheet_ = false;
};

}  // namespace uflab

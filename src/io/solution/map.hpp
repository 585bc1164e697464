#pragma once

#include <filesystem>
#include <string>

namespace uflab {

/// Has the Python package draw an answer.
class MapWriter {
 public:
  /// Throws if the file's ending or folder won't do, or there is no Python with Matplotlib.
  explicit MapWriter(std::filesystem::path file);

  /// `module` is the Python module that draws the `answer`, which is JSON.
  void write(const std::string& module, const std::string& answer) const;

 private:
  std::filesystem::path file_;
  std::string python_;
};

}  // namespace uflab

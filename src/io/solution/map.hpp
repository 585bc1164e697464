#pragma once

#include <filesystem>
#include <string>

#include "io/solution/solution.hpp"

namespace uflab {

/// Has the Python package draw a solution.
class MapWriter {
 public:
  /// Throws if the file's ending or folder won't do, or there is no Python with Matplotlib.
  explicit MapWriter(std::filesystem::path file);

  /// The problem must have coordinates.
  void write(const Answer& answer) const;

 private:
  std::filesystem::path file_;
  std::string python_;
};

}  // namespace uflab

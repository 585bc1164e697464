#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace uflab {

/// A file that `uflab solve` is to write: a map, a workbook or text.
class AnswerFile {
 public:
  /// So that no search is wasted, it throws now if the file's ending or folder won't do, if it is
  /// one of the `inputs`, or if there is no Python with the package that it needs.
  AnswerFile(const std::string& flag, std::filesystem::path file,
             const std::vector<std::string>& endings, const std::vector<std::string>& inputs);

  /// The ending in lower case, without its dot.
  const std::string& format() const { return format_; }

  void write(const std::string& text) const;
  /// Has a module of the Python package make the file from the `answer`, which is JSON.
  void write_through(const std::string& module, const std::string& answer) const;

 private:
  std::filesystem::path file_;
  std::string format_;
  std::string python_;
};

}  // namespace uflab

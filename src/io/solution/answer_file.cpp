#include "io/solution/answer_file.hpp"

#include "support/error.hpp"
#include "support/files.hpp"
#include "support/process/installation.hpp"
#include "support/process/process.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace fs = std::filesystem;

AnswerFile::AnswerFile(const std::string& flag, fs::path file,
                       const std::vector<std::string>& endings,
                       const std::vector<std::string>& inputs)
    : file_(std::move(file)), format_(lower(file_.extension().string()).erase(0, 1)) {
  const std::string option = flag + ' ' + file_.string();
  if (std::ranges::count(endings, format_) == 0) {
    throw InputError("{}: the name must end in .{} or .{}", option,
                     join({endings.begin(), endings.end() - 1}, ", ."), endings.back());
  }
  std::error_code error;
  if (is_directory(file_, error)) throw InputError("{}: is a folder, not a file", option);
  for (const std::string& input : inputs) {
    if (fs::equivalent(input, file_, error))
      throw InputError("{}: that would replace the input", option);
  }
  require_writable_folder(file_.parent_path());
  if (format_ == "csv" || format_.ends_with("json")) return;
  const std::string package = format_ == "xlsx" ? "openpyxl" : "matplotlib";
  python_ = find_python({package}).value_or("");
  if (python_.empty()) {
    throw std::runtime_error(
        fmt::format("{0} needs Python 3 with {1}. Install it with `apt install python3-{1}` or "
                    "`pip install {1}`. UFLAB_PYTHON chooses the interpreter",
                    option, package));
  }
}

void AnswerFile::write(const std::string& text) const { write_file(file_, text); }

void AnswerFile::write_through(const std::string& module, const std::string& answer) const {
  const TemporaryFolder scratch(temporary_folder());
  const fs::path source = scratch.path() / "answer.json";
  const fs::path made = scratch.path() / ("made." + format_);
  write_file(source, answer);
  if (run_program(python_command(python_, module, {source, made})) != 0)
    throw std::runtime_error("can't make " + file_.string());
  write(read_bytes(made));
}

}  // namespace uflab

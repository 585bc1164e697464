#include "io/solution/map.hpp"

#include "support/error.hpp"
#include "support/files.hpp"
#include "support/process/installation.hpp"
#include "support/process/process.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace fs = std::filesystem;

MapWriter::MapWriter(fs::path file) : file_(std::move(file)) {
  const std::string ending = lower(file_.extension().string());
  if (ending != ".png" && ending != ".pdf" && ending != ".svg")
    throw InputError("--map {}: the name must end in .png, .pdf or .svg", file_.string());
  if (std::error_code error; is_directory(file_, error))
    throw InputError("--map {}: is a folder, not a file", file_.string());
  require_writable_folder(file_.parent_path());
  python_ = find_python({"matplotlib"}).value_or("");
  if (python_.empty()) {
    throw std::runtime_error(
        "--map needs Python 3 with Matplotlib. Install it with `apt install python3-matplotlib` or "
        "`pip install matplotlib`. UFLAB_PYTHON chooses the interpreter");
  }
}

void MapWriter::write(const std::string& module, const std::string& answer) const {
  // Beside the map, so that it arrives whole, by a rename.
  const TemporaryFolder scratch(fs::absolute(file_).parent_path());
  const fs::path source = scratch.path() / "answer.json";
  const fs::path drawn = scratch.path() / ("map" + lower(file_.extension().string()));
  write_file(source, answer);
  if (run_program(python_command(python_, module, {source, drawn})) != 0)
    throw std::runtime_error("can't draw " + file_.string());
  fs::rename(drawn, file_);
}

}  // namespace uflab

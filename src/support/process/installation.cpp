#include "support/process/installation.hpp"

#include <mutex>
#include <sstream>
#include <stdexcept>

#include <fmt/format.h>

#include "build_info.hpp"
#include "support/process/process.hpp"
#include "support/process/stop.hpp"

namespace uflab {
namespace fs = std::filesystem;
namespace {

// The first of the folders that holds `file`. They start from that of the program or of libuflab.
fs::path folder_with(const fs::path& file, const std::vector<fs::path>& folders) {
  const fs::path start = own_binary().parent_path();
  for (const fs::path& folder : folders) {
    if (std::error_code error; fs::exists(start / folder / file, error)) return start / folder;
  }
  throw std::runtime_error("can't find uflab's file " + file.string() + "; install uflab again");
}

std::mutex preference_mutex;
std::string preferred_python;
std::string preferred_folder;

std::vector<std::string> python_candidates() {
  if (std::string chosen = environment("UFLAB_PYTHON"); !chosen.empty()) return {chosen};
  // The first python3 on PATH is often not the one with the packages.
  std::vector<std::string> candidates;
  if (const std::lock_guard lock(preference_mutex); !preferred_python.empty())
    candidates.push_back(preferred_python);
  std::istringstream folders(environment("PATH") + ":/usr/bin");
  for (std::string folder; std::getline(folders, folder, ':');) {
    candidates.push_back(fs::path(folder) / "python3");
  }
  return candidates;
}

}  // namespace

fs::path helper_file(const std::string& name) {
  return folder_with(name,
                     {"helpers", "uflab", build::helpers_from_program, build::built_helpers}) /
         name;
}

void prefer_python(const std::string& python, const std::string& folder) {
  const std::lock_guard lock(preference_mutex);
  preferred_python = python;
  preferred_folder = folder;
}

std::optional<std::string> find_python(const std::vector<std::string>& packages) {
  const std::string probe =
      "import sys\n"
      "sys.path[:] = filter(None, sys.path)\n"
      "from importlib.util import find_spec\n"
      "sys.exit(sys.version_info < (3, 9) or not all(map(find_spec, sys.argv[1:])))";
  for (const std::string& candidate : python_candidates()) {
    const std::optional<fs::path> python = find_program(candidate, fs::current_path());
    if (!python) continue;
    std::vector<std::string> command{*python, "-c", probe};
    command.insert(command.end(), packages.begin(), packages.end());
    const int status = run_program(command, "/dev/null");
    if (status == 0) return *python;
    if (stop_requested()) throw Stopped();
    // A Python that was killed has said nothing about its version or its packages.
    if (const int signal = status - 128; signal == SIGKILL || is_stop_signal(signal)) {
      throw std::runtime_error(
          fmt::format("{} was ended by {} as it started", python->string(), signal_text(signal)));
    }
  }
  return std::nullopt;
}

std::vector<std::string> python_command(const std::string& python, const std::string& module,
                                        const std::vector<std::string>& arguments) {
  const std::lock_guard lock(preference_mutex);
  const fs::path package =
      !preferred_folder.empty()
          ? fs::path(preferred_folder)
          : folder_with("uflab/__main__.py", {build::python_from_program,
                                              build::python_from_library, build::python_sources});
  // The package takes the place of the current folder, whose files could hide others.
  const std::string start =
      "import sys\n"
      "sys.path[:] = [sys.argv.pop(1), *filter(None, sys.path)]\n"
      "from " +
      module + " import main\nsys.exit(main())";
  std::vector<std::string> command{python, "-B", "-c", start, package};
  command.insert(command.end(), arguments.begin(), arguments.end());
  return command;
}

}  // namespace uflab

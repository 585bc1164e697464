#include "harness/pack/archive.hpp"

#include "support/error.hpp"
#include "support/process/installation.hpp"
#include "support/process/process.hpp"

namespace uflab {
namespace fs = std::filesystem;

bool is_executable_file(const fs::path& file) {
  std::error_code error;
  return fs::is_regular_file(file, error) &&
         (fs::status(file).permissions() & fs::perms::owner_exec) != fs::perms::none;
}

fs::path Archive::place_of(const fs::path& name) const {
  const fs::path plain = name.lexically_normal();
  if (plain.empty() || plain.is_absolute() || *plain.begin() == "..")
    throw InputError("{} would lie outside the archive", name.string());
  return folder_.path() / plain;
}

void Archive::add(const fs::path& name, std::string_view bytes, bool is_executable) {
  const fs::path place = place_of(name);
  if (!added_.insert(place).second) {
    if (read_bytes(place) == bytes) return;
    throw InputError("the archive would need two different files called {}",
                     name.lexically_normal().string());
  }
  write_file(place, bytes);
  fs::permissions(place, static_cast<fs::perms>(is_executable ? 0755 : 0644));
}

void Archive::copy(const fs::path& name, const fs::path& file) {
  add(name, read_bytes(file), is_executable_file(file));
}

void Archive::write(const fs::path& path) const {
  const std::optional<std::string> python = find_python({});
  if (!python) throw std::runtime_error("pack needs Python 3.9 or later; UFLAB_PYTHON chooses one");
  make_file(follow_links(path), path, [&](const fs::path& temporary) {
    if (run_program(python_command(*python, "uflab._zip", {folder_.path(), temporary})) != 0)
      throw std::runtime_error("can't write " + path.string());
  });
}

}  // namespace uflab

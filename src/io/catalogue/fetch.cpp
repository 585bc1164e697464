#include "io/catalogue/fetch.hpp"

#include <algorithm>
#include <fstream>
#include <thread>

#include "io/catalogue/load.hpp"
#include "io/catalogue/locate.hpp"
#include "support/error.hpp"
#include "support/files.hpp"
#include "support/log.hpp"
#include "support/process/process.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace fs = std::filesystem;
namespace {

struct Output {
  int status;
  std::vector<std::string> lines;
};

Output run_tool(const std::vector<std::string>& arguments, const fs::path& scratch) {
  const fs::path log = scratch / "output";
  Output output{run_program(arguments, log), {}};
  if (output.status == program_not_found)
    throw std::runtime_error(arguments[0] + " isn't installed");
  std::ifstream text(log);
  for (std::string line; std::getline(text, line);) output.lines.push_back(line);
  return output;
}

std::string complaint(const Output& output) {
  return output.lines.empty() ? fmt::format("exit status {}", output.status) : output.lines[0];
}

void download(const std::string& address, const fs::path& file, const FetchSettings& settings) {
  const std::string timeout = std::to_string(settings.timeout_seconds);
  for (int attempt = 0;; ++attempt) {
    const Output output = run_tool({"curl",
                                    "--silent",
                                    "--show-error",
                                    "--fail",
                                    "--location",
                                    "--globoff",
                                    "--proto",
                                    "=http,https,ftp,file",
                                    "--connect-timeout",
                                    timeout,
                                    "--speed-time",
                                    timeout,
                                    "--speed-limit",
                                    "1000",
                                    "--max-filesize",
                                    "4000000000",
                                    "--output",
                                    file,
                                    "--url",
                                    address},
                                   file.parent_path());
    if (output.status == 0) return;
    // curl's own retries leave out a cut-off body. Statuses 22 and 37 are an HTTP error and no such
    // file.
    const bool absent =
        (output.status == 22 && complaint(output).find(": 404") != std::string::npos) ||
        output.status == 37;
    if (absent || attempt == settings.retries) throw std::runtime_error(complaint(output));
    std::this_thread::sleep_for(std::chrono::milliseconds(500 << std::min(attempt, 5)));
  }
}

bool is_web_page(const fs::path& file) {
  char first = 0;
  std::ifstream(file) >> first;
  return first == '<';
}

void extract_archive(const fs::path& archive, const fs::path& into) {
  const auto tar = [&](std::vector<std::string> arguments) {
    arguments.insert(arguments.begin(), "tar");
    arguments.insert(arguments.end(), {"-f", archive});
    const Output output = run_tool(arguments, archive.parent_path());
    if (output.status != 0) throw std::runtime_error("not a whole archive");
    return output.lines;
  };
  for (const fs::path name : tar({"-tP"})) {
    if (name.is_absolute() || std::count(name.begin(), name.end(), "..") > 0) {
      throw std::runtime_error("the archive has a path outside its folder: " +
                               in_quotes(name.native()));
    }
  }
  for (const std::string& entry : tar({"-tv"})) {
    if (!entry.starts_with('-') && !entry.starts_with('d')) {
      throw std::runtime_error("the archive has a link or a special file");
    }
  }
  tar({"-x", "--no-same-owner", "--no-same-permissions", "-C", into});
}

// Throws InputError unless the file is an instance, with the catalogue's numbers if it has any.
void check_instance(const fs::path& file) {
  const std::uint64_t fingerprint = fingerprint_of(load_costs(file));
  const KnownInstance* known = find_known_instance(instance_name(file));
  if (known != nullptr && known->fingerprint != 0 && known->fingerprint != fingerprint) {
    throw InputError("{}: its numbers don't have the catalogue's fingerprint", file.string());
  }
}

// An archive's instances and their solutions. Its notes and programs are left behind.
std::vector<fs::path> checked_files(const fs::path& extracted) {
  std::vector<fs::path> files;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(extracted)) {
    const fs::path& file = entry.path();
    if (!is_regular_file(file) || !may_be_instance(file)) continue;
    std::vector<fs::path> solutions;
    for (const char* ending : {".opt", ".bub"}) {
      if (exists(fs::path(file).concat(ending))) solutions.push_back(fs::path(file).concat(ending));
    }
    try {
      check_instance(file);
    } catch (const InputError& error) {
      const std::string cause = std::string(error.what()).substr(extracted.native().size() + 1);
      if (!solutions.empty() || find_known_instance(instance_name(file)) != nullptr)
        throw std::runtime_error(cause);
      log_warning("skipped " + cause);
      continue;
    }
    files.insert(files.end(), solutions.begin(), solutions.end());
    files.push_back(file);
  }
  if (files.empty()) throw std::runtime_error("it holds no instance");
  return files;
}

void fetch_one(const std::string& address, const std::string& name, const fs::path& folder,
               const FetchSettings& settings) {
  // Beside the target, so that each file arrives by a rename, and hidden from name lookups.
  const TemporaryFolder scratch(fs::absolute(folder).parent_path());
  const fs::path file = scratch.path() / name;
  const fs::path extracted = scratch.path() / "extracted";
  fs::create_directory(extracted);
  download(address, file, settings);
  if (is_web_page(file)) throw std::runtime_error("the server sent a web page, not the data");
  if (name.ends_with(".txt")) {
    fs::rename(file, extracted / name);
  } else {
    extract_archive(file, extracted);
  }
  for (const fs::path& checked : checked_files(extracted)) {
    const fs::path target = folder / checked.lexically_relative(extracted);
    fs::create_directories(target.parent_path());
    fs::rename(checked, target);
  }
}

// A file that is there is never replaced: it may be the user's own.
bool is_present(const fs::path& file) {
  if (!exists(file)) return false;
  try {
    check_instance(file);
  } catch (const InputError& error) {
    throw std::runtime_error(
        fmt::format("{}. Move it away to fetch the public file", error.what()));
  }
  return true;
}

}  // namespace

void fetch_suite(const Suite& suite, const fs::path& folder, const FetchSettings& settings) {
  std::string base = settings.mirror.empty() ? suite.address : settings.mirror;
  if (base.find("://") == std::string::npos) {
    throw InputError(
        "--mirror {}: expected an address that starts with https://, http:// or file://", base);
  }
  if (!base.ends_with('/')) base += '/';
  for (const std::string& name : suite.downloads) {
    if (is_present(folder / name)) continue;
    const std::string address = base + name;
    log_line("fetching " + address);
    try {
      fetch_one(address, name, folder, settings);
    } catch (const std::runtime_error& error) {
      throw std::runtime_error(fmt::format("can't fetch {}: {}", address, error.what()));
    }
  }
}

}  // namespace uflab

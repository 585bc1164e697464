#include "harness/user_code/revision.hpp"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <set>
#include <sstream>
#include <utility>

#include "support/error.hpp"
#include "support/files.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace fs = std::filesystem;
namespace {

std::string read_bytes(const fs::path& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) throw InputError("can't read {}: {}", path.string(), std::strerror(errno));
  std::ostringstream bytes;
  bytes << file.rdbuf();
  return bytes.str();
}

std::string first_bytes(const fs::path& path) {
  std::string start(4, '\0');
  std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
  return start;
}

bool is_script(const fs::path& path) {
  static const std::set<std::string> extensions{
      ".awk", ".bash", ".gms", ".groovy", ".java", ".jl", ".js",  ".lua",
      ".m",   ".mjs",  ".mod", ".mzn",    ".php",  ".pl", ".py",  ".r",
      ".rb",  ".run",  ".sce", ".sh",     ".tcl",  ".ts", ".wls", ".zpl"};
  return extensions.contains(lower(path.extension().string())) ||
         first_bytes(path).starts_with("#!");
}

bool is_compiled(const fs::path& path) {
  static const std::set<std::string> extensions{".class", ".dll", ".exe", ".jar", ".p", ".pyz"};
  return extensions.contains(path.extension()) || first_bytes(path) == "\177ELF";
}

// The stretches of a text that could be a path or a function's name.
std::set<std::string> words_in(const std::string& text) {
  std::set<std::string> words;
  std::string word;
  for (const char letter : text + ' ') {
    if (static_cast<unsigned char>(letter) > ' ' &&
        std::strchr("\"'`()[]{}<>,;:=@*+&|~!$\\^", letter) == nullptr) {
      word += letter;
    } else if (!word.empty()) {
      words.insert(std::exchange(word, ""));
    }
  }
  return words;
}

class CodeFinder {
 public:
  explicit CodeFinder(fs::path folder) : folder_(std::move(folder)) {}

  /// Returns the scripts, and all the modules and functions that they name, directly or not.
  const std::set<std::string>& all_files() {
    for (std::size_t known = 0; std::exchange(known, files_.size()) < files_.size();) {
      std::set<std::pair<fs::path, fs::path>> places;
      for (const fs::path& script : scripts_)
        places.emplace(script.parent_path(), script.extension());
      for (const auto& [folder, extension] : places) add_named_below(folder, extension, 0);
    }
    return files_;
  }

  void add(const fs::path& candidate) {
    std::error_code error;
    if (!fs::is_regular_file(candidate, error)) return;
    const fs::path path = fs::canonical(candidate, error);
    if (error || files_.contains(path)) return;
    if (is_script(path)) {
      files_.insert(path);
      follow(path);
    } else if (is_compiled(path)) {
      files_.insert(path);
    }
  }

 private:
  // An absolute path in a script is usually that of a system's tool.
  void follow(const fs::path& script) {
    std::string text = read_bytes(script);
    for (const std::string& word : words_in(text)) {
      const fs::path name = fs::path(word).relative_path();
      add(folder_ / name);
      add(script.parent_path() / name);
    }
    std::ranges::replace_if(
        text, [](char letter) { return letter == '.' || letter == '/'; }, ' ');
    names_.merge(words_in(text));
    scripts_.push_back(script);
  }

  // Goes into the folders that the scripts name, and those in which MATLAB looks unasked.
  void add_named_below(const fs::path& folder, const fs::path& extension, int depth) {
    std::error_code error;
    for (fs::directory_iterator entry(folder, error), end; !error && entry != end;
         entry.increment(error)) {
      const std::string name = entry->path().filename();
      if (std::error_code ignored; !entry->is_directory(ignored)) {
        if (entry->path().extension() == extension &&
            (names_.contains(entry->path().stem()) || (depth > 0 && name == "__init__.py")))
          add(*entry);
      } else if (depth < 4 && name[0] != '.' &&
                 (names_.contains(name) || names_.contains("genpath") || name == "private" ||
                  name[0] == '+' || name[0] == '@')) {
        add_named_below(*entry, extension, depth + 1);
      }
    }
  }

  fs::path folder_;
  std::set<std::string> files_;
  std::vector<fs::path> scripts_;
  /// The names that the scripts mention, such as `lib` and `ops` from `import lib.ops`.
  std::set<std::string> names_;
};

}  // namespace

std::string hash_files(const std::vector<std::string>& files) {
  std::vector<std::uint64_t> hashes;
  for (const std::string& file : files) {
    const std::string bytes = read_bytes(file);
    hashes.push_back(XXH64(bytes.data(), bytes.size(), 0));
  }
  std::ranges::sort(hashes);
  std::uint64_t all = 0;
  for (const std::uint64_t hash : hashes) all = XXH64(&hash, sizeof(hash), all);
  return fmt::format("{:016x}", all);
}

std::vector<std::string> match_files(const std::vector<std::string>& patterns,
                                     const fs::path& folder) {
  std::vector<std::string> files;
  for (const std::string& pattern : patterns) {
    const std::size_t before = files.size();
    for (const fs::path& path : glob_matches(pattern, folder)) {
      if (std::error_code error; fs::is_regular_file(path, error)) files.push_back(path);
    }
    if (files.size() == before) {
      throw InputError("code_files: no file in {} matches {}", folder.string(), in_quotes(pattern));
    }
  }
  return files;
}

std::vector<std::string> code_named_in(const std::vector<std::string>& command,
                                       const fs::path& folder) {
  CodeFinder finder(folder);
  for (const std::string& argument : command) {
    finder.add(folder / argument);
    for (const std::string& word : words_in(argument)) {
      // matlab -batch "search(3)", java Search and python3 -m search leave the extension out.
      for (const char* extension : {"", ".m", ".class", ".py"}) {
        finder.add(folder / (word + extension));
      }
    }
  }
  const std::set<std::string>& files = finder.all_files();
  return {files.begin(), files.end()};
}

void require_same_revision(const ExternalAlgorithm& external) {
  if (external.files.empty()) return;
  // A program may be large, so a thread reads it again only if it has been touched.
  thread_local std::map<std::string, std::vector<fs::file_time_type>> checked;
  std::vector<fs::file_time_type> times;
  for (const std::string& file : external.files) {
    std::error_code error;
    times.push_back(fs::last_write_time(file, error));
  }
  std::vector<fs::file_time_type>& checked_times = checked[external.algorithm.revision];
  if (times == checked_times) return;
  if (hash_files(external.files) != external.algorithm.revision) {
    throw std::runtime_error("its code has changed since the job started: " +
                             join(external.files, ", "));
  }
  checked_times = times;
}

}  // namespace uflab

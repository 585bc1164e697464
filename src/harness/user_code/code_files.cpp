#include "harness/user_code/code_files.hpp"

#include <algorithm>
#include <cstring>
#include <fstream>
#include <set>
#include <utility>

#include "harness/user_code/placeholders.hpp"
#include "support/error.hpp"
#include "support/files.hpp"
#include "support/process/installation.hpp"
#include "support/process/python_process.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace fs = std::filesystem;
namespace {

std::string first_line(const fs::path& path) {
  std::string start(200, '\0');
  std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
  return start.substr(0, start.find('\n'));
}

bool is_script(const fs::path& path) {
  static const std::set<std::string> extensions{
      ".awk", ".bash", ".gms", ".groovy", ".java", ".jl", ".js",  ".lua",
      ".m",   ".mjs",  ".mod", ".mzn",    ".php",  ".pl", ".py",  ".r",
      ".rb",  ".run",  ".sce", ".sh",     ".tcl",  ".ts", ".wls", ".zpl"};
  return extensions.contains(lower(path.extension().string())) ||
         first_line(path).starts_with("#!");
}

bool is_compiled(const fs::path& path) {
  static const std::set<std::string> extensions{".class", ".dll", ".exe", ".jar", ".p", ".pyz"};
  return extensions.contains(path.extension()) || first_line(path).starts_with("\177ELF");
}

// The stretches of an argument that could be a path or a function's name.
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

bool is_python_script(const fs::path& path) {
  const std::string line = first_line(path);
  return path.extension() == ".py" ||
         (line.starts_with("#!") && line.find("python") != std::string::npos);
}

// Python itself reads their import statements. It runs none of their code.
std::vector<std::string> modules_imported_by(const std::vector<std::string>& scripts,
                                             const fs::path& folder) {
  const std::optional<std::string> python = scripts.empty() ? std::nullopt : find_python({});
  if (!python) return {};
  return PythonProcess({python_command(*python, "uflab._source", scripts), folder})
      .await_answer()
      .value()
      .get<std::vector<std::string>>();
}

}  // namespace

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
  std::set<std::string> named;
  const auto add = [&](const fs::path& path) {
    if (std::error_code error;
        fs::is_regular_file(path, error) && (is_script(path) || is_compiled(path)))
      named.insert(fs::canonical(path));
  };
  const auto add_module = [&](std::string name) {
    std::ranges::replace(name, '.', '/');
    for (const char* ending : {".py", "/__main__.py"}) add(folder / (name + ending));
    fs::path package = folder;
    for (const fs::path& part : fs::path(name)) add((package /= part) / "__init__.py");
  };
  bool names_modules = false;
  for (const std::string& argument :
       fill_placeholders(command, [](const std::string& /*name*/) { return " "; })) {
    add(folder / argument);
    for (const std::string& word : words_in(argument)) {
      // matlab -batch "search(3)", java Search and python3 -m search leave the extension out.
      for (const char* extension : {"", ".m", ".class", ".py"}) add(folder / (word + extension));
      if (names_modules) add_module(word);
    }
    names_modules = argument == "-m" || argument == "-c";
  }
  std::vector<std::string> scripts;
  std::ranges::copy_if(named, std::back_inserter(scripts), is_python_script);
  for (const std::string& module : modules_imported_by(scripts, folder)) named.insert(module);
  return {named.begin(), named.end()};
}

}  // namespace uflab

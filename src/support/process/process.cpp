#include "support/process/process.hpp"

#include <dlfcn.h>
#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <sstream>

namespace uflab {

std::optional<std::filesystem::path> find_program(const std::string& name,
                                                  const std::filesystem::path& folder) {
  std::istringstream places(name.find('/') == std::string::npos ? environment("PATH") : ":");
  for (std::string place; std::getline(places, place, ':');) {
    const std::filesystem::path path = folder / place / name;
    std::error_code error;
    if (std::filesystem::is_regular_file(path, error) && access(path.c_str(), X_OK) == 0) {
      return path;
    }
  }
  return std::nullopt;
}

std::vector<char*> word_pointers(const std::vector<std::string>& words) {
  std::vector<char*> pointers;
  pointers.reserve(words.size() + 1);
  for (const std::string& word : words) pointers.push_back(const_cast<char*>(word.c_str()));
  pointers.push_back(nullptr);
  return pointers;
}

int run_program(const std::vector<std::string>& arguments, const std::filesystem::path& output) {
  const std::vector<char*> words = word_pointers(arguments);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  if (!output.empty()) {
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, output.c_str(),
                                     O_WRONLY | O_CREAT | O_TRUNC, 0666);
    posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
  }
  pid_t child = 0;
  const int error =
      posix_spawnp(&child, arguments.at(0).c_str(), &actions, nullptr, words.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) return program_not_found;

  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

std::filesystem::path own_binary() {
  Dl_info info{};
  std::error_code error;
  // For the program itself, dladdr only repeats argv[0].
  if (dladdr(reinterpret_cast<void*>(&own_binary), &info) != 0 &&
      std::string_view(info.dli_fname).find("libuflab.so") != std::string_view::npos) {
    return std::filesystem::canonical(info.dli_fname, error);
  }
  return std::filesystem::read_symlink("/proc/self/exe", error);
}

std::string environment(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

int environment_count(const char* name) {
  return static_cast<int>(
      std::clamp(std::strtol(environment(name).c_str(), nullptr, 10), 0L, 1L << 30));
}

}  // namespace uflab

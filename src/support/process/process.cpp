#include "support/process/process.hpp"

#include <dlfcn.h>
#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <sstream>

#include <fmt/format.h>

#include "support/descriptor.hpp"
#include "support/process/process_tree.hpp"

namespace uflab {
namespace {

// The array that `exec` takes. It points into `words`.
std::vector<char*> word_pointers(const std::vector<std::string>& words) {
  std::vector<char*> pointers;
  pointers.reserve(words.size() + 1);
  for (const std::string& word : words) pointers.push_back(const_cast<char*>(word.c_str()));
  pointers.push_back(nullptr);
  return pointers;
}

}  // namespace

std::optional<std::filesystem::path> find_program(const std::string& name,
                                                  const std::filesystem::path& folder) {
  std::istringstream places(name.find('/') == std::string::npos ? environment("PATH") : ":");
  for (std::string place; std::getline(places, place, ':');) {
    std::filesystem::path path = folder / place / name;
    std::error_code error;
    if (std::filesystem::is_regular_file(path, error) && access(path.c_str(), X_OK) == 0) {
      return path;
    }
  }
  return std::nullopt;
}

pid_t spawn(const std::vector<std::string>& command, const SpawnOptions& options) {
  // The copies get high numbers, so that putting one in its place can't overwrite another.
  const int count = static_cast<int>(options.descriptors.size());
  std::vector<Descriptor> copies(count);
  for (int k = 0; k < count; ++k) {
    if (options.descriptors[k] < 0) continue;
    copies[k] = {fcntl(options.descriptors[k], F_DUPFD_CLOEXEC, count), "can't copy a descriptor"};
  }
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (int k = 0; k < count; ++k) {
    if (copies[k].is_open()) posix_spawn_file_actions_adddup2(&actions, copies[k].number(), k);
  }
  sigset_t all;
  sigfillset(&all);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setsigmask(&attributes, &all);
  posix_spawnattr_setsigdefault(&attributes, &all);
  const int flags = (options.blocks_signals ? POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF : 0) |
                    (options.has_own_session ? POSIX_SPAWN_SETSID : 0);
  posix_spawnattr_setflags(&attributes, static_cast<short>(flags));

  const std::vector<char*> variables = word_pointers(options.environment);
  pid_t child = 0;
  const int error = posix_spawnp(&child, command.at(0).c_str(), &actions, &attributes,
                                 word_pointers(command).data(),
                                 options.environment.empty() ? environ : variables.data());
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0)
    throw std::system_error(error, std::generic_category(), "can't start " + command[0]);
  return child;
}

std::string signal_text(int signal) {
  return fmt::format("signal {} ({})", signal, strsignal(signal));
}

int run_program(const std::vector<std::string>& command, const std::filesystem::path& output) try {
  Descriptor file;
  if (!output.empty())
    file = {open(output.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666), "can't write"};
  const int status = wait_for(spawn(command, {.descriptors = {-1, file.number(), file.number()}}));
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
} catch (const std::system_error&) {
  return program_not_found;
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

#include "support/process/process_tree.hpp"

#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <string>

#include "support/clocks.hpp"

namespace uflab {
namespace fs = std::filesystem;
namespace {

// Fields of /proc/PID/stat, counted from the one after the name.
constexpr int parent_field = 1;
constexpr int ended_children_user_field = 13;
constexpr int ended_children_system_field = 14;

// The fields as numbers, or zeros if the process is gone.
std::vector<long> status_of(const fs::path& process) {
  std::string line;
  std::getline(std::ifstream(process / "stat"), line, '\0');
  std::istringstream words(line.substr(line.rfind(')') + 1));
  std::vector<long> fields(ended_children_system_field + 1);
  std::string state;
  words >> state;
  for (std::size_t field = 1; field < fields.size(); ++field) words >> fields[field];
  return fields;
}

fs::path folder_of(pid_t process) { return fs::path("/proc") / std::to_string(process); }

// Processes come and go while they are listed, which is no error.
std::vector<fs::path> entries_of(const fs::path& folder) {
  std::vector<fs::path> entries;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error)) {
    entries.push_back(entry->path());
  }
  return entries;
}

}  // namespace

std::vector<pid_t> children_of(pid_t process) {
  static const bool kernel_lists_them = access("/proc/thread-self/children", R_OK) == 0;
  std::vector<pid_t> children;
  if (kernel_lists_them) {
    for (const fs::path& thread : entries_of(folder_of(process) / "task")) {
      std::ifstream list(thread / "children");
      for (pid_t child = 0; list >> child;) children.push_back(child);
    }
    return children;
  }
  for (const fs::path& other : entries_of("/proc")) {
    const pid_t child = std::atoi(other.filename().c_str());
    if (child > 0 && status_of(other)[parent_field] == process) children.push_back(child);
  }
  return children;
}

int wait_for(pid_t child) {
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  return status;
}

// The orphans of each generation become this process's children.
void kill_descendants() {
  if (waitpid(-1, nullptr, WNOHANG) < 0) return;
  do {
    for (const pid_t child : children_of(getpid())) kill(child, SIGKILL);
  } while (wait(nullptr) > 0 || errno == EINTR);
}

double cpu_seconds_with_descendants(pid_t process) {
  clockid_t clock{};
  return (clock_getcpuclockid(process, &clock) == 0 ? read_clock(clock) : 0) +
         cpu_seconds_below(process);
}

double cpu_seconds_below(pid_t process) {
  const std::vector<long> status = status_of(folder_of(process));
  const long ticks = status[ended_children_user_field] + status[ended_children_system_field];
  double seconds = static_cast<double>(ticks) / static_cast<double>(sysconf(_SC_CLK_TCK));
  for (const pid_t child : children_of(process)) seconds += cpu_seconds_with_descendants(child);
  return seconds;
}

}  // namespace uflab

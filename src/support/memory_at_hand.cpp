#include "support/memory_at_hand.hpp"

#include <sys/resource.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <limits>
#include <optional>
#include <sstream>

#include "support/error.hpp"

namespace uflab {
namespace fs = std::filesystem;
namespace {

constexpr std::int64_t unlimited = std::numeric_limits<std::int64_t>::max();

// The number after `key` at the start of a line of a kernel file.
std::optional<std::int64_t> number_in(const fs::path& file, const std::string& key = "") {
  std::ifstream lines(file);
  for (std::string line; std::getline(lines, line);) {
    std::int64_t number = 0;
    if (line.starts_with(key) && std::istringstream(line.substr(key.size())) >> number)
      return number;
  }
  return std::nullopt;
}

std::int64_t left_by_machine() {
  const std::optional<std::int64_t> free = number_in("/proc/meminfo", "MemAvailable:");
  return free ? 1024 * (*free + number_in("/proc/meminfo", "SwapFree:").value_or(0)) : unlimited;
}

// SLURM and containers set these. Cached files don't count as used, since they give way, but files
// that exist only in memory do.
std::int64_t left_by_control_groups() {
  std::int64_t left = unlimited;
  std::ifstream lines("/proc/self/cgroup");
  for (std::string line; std::getline(lines, line);) {
    const bool unified = line.starts_with("0::");
    if (!unified && line.find(":memory:") == std::string::npos) continue;
    const fs::path root = unified ? "/sys/fs/cgroup" : "/sys/fs/cgroup/memory";
    fs::path group = fs::path(line.substr(line.find(':', line.find(':') + 1) + 1)).relative_path();
    for (bool more = true; more; group = group.parent_path()) {
      more = !group.empty();
      const auto limit =
          number_in(root / group / (unified ? "memory.max" : "memory.limit_in_bytes"));
      const auto used = [&](const char* key) {
        return number_in(root / group / "memory.stat", key).value_or(0);
      };
      if (!limit) continue;
      left = std::min(left, *limit - (unified ? used("anon ") + used("shmem ")
                                              : used("total_rss ") + used("total_shmem ")));
    }
  }
  return left;
}

std::int64_t left_by_limit(decltype(RLIMIT_AS) resource, const std::string& usage) {
  rlimit limit{};
  if (getrlimit(resource, &limit) != 0 || limit.rlim_cur > rlim_t{unlimited}) return unlimited;
  return static_cast<std::int64_t>(limit.rlim_cur) -
         1024 * number_in("/proc/self/status", usage).value_or(0);
}

constexpr std::int64_t too_little_to_ask = 16 << 20;

void require_within(std::int64_t left, std::int64_t bytes, const std::string& what) {
  if (bytes <= left) return;
  throw OutOfMemory("{} needs {} of memory, but only {} is at hand", what, bytes_text(bytes),
                    bytes_text(std::max<std::int64_t>(left, 0)));
}

}  // namespace

std::string bytes_text(std::int64_t bytes) {
  const auto amount = static_cast<double>(bytes);
  return amount < 1e9 ? fmt::format("{:.0f} MB", amount / 1e6)
                      : fmt::format("{:.1f} GB", amount / 1e9);
}

std::int64_t memory_at_hand() {
  return std::max<std::int64_t>(
      0, std::min({left_by_machine(), left_by_control_groups(), left_by_limit(RLIMIT_AS, "VmSize:"),
                   left_by_limit(RLIMIT_DATA, "VmData:")}));
}

void require_memory(std::int64_t bytes, const std::string& what) {
  if (bytes >= too_little_to_ask) require_within(memory_at_hand(), bytes, what);
}

void require_memory_for_child(std::int64_t bytes, const std::string& what) {
  if (bytes >= too_little_to_ask)
    require_within(std::min(left_by_machine(), left_by_control_groups()), bytes, what);
}

void populate(void* start, std::size_t bytes, int threads) {
  constexpr std::size_t page = 4096;
  constexpr std::size_t worth_sharing = std::size_t{1} << 23;
  if (threads == 1 || bytes < worth_sharing) return;
  volatile char* memory = static_cast<char*>(start);
#pragma omp parallel for num_threads(threads) schedule(static)
  for (std::size_t at = 0; at < bytes; at += page) memory[at] = 0;
}

}  // namespace uflab

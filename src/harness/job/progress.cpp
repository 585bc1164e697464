#include "harness/job/progress.hpp"

#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <fstream>

#include <fmt/format.h>

#include "support/log.hpp"
#include "support/process/process.hpp"

namespace uflab {
namespace {

// mpirun gives its ranks a pipe, so ask where the launcher's own messages go.
bool writes_to_terminal() {
  if (environment("TERM") == "dumb") return false;
  if (isatty(STDERR_FILENO) != 0) return true;
  if (environment("OMPI_COMM_WORLD_RANK").empty()) return false;
  std::error_code error;
  const std::string target =
      std::filesystem::read_symlink(fmt::format("/proc/{}/fd/2", getppid()), error);
  return target.starts_with("/dev/pts/") || target.starts_with("/dev/tty");
}

// A reader never finds half of the lines. They are soon outdated, so nothing is synced, and a
// failure only leaves the earlier ones there.
void replace_lines(const std::string& file, const std::string& lines) {
  const std::string draft = file + ".new";
  if (!(std::ofstream(draft) << lines << std::flush)) return;
  std::error_code error;
  std::filesystem::rename(draft, file, error);
}

}  // namespace

std::string duration_text(double seconds) {
  if (seconds < 10) return fmt::format("{:.1f} s", seconds);
  const std::int64_t whole = std::llround(std::min(seconds, 1e12));
  if (whole < 60) return fmt::format("{} s", whole);
  if (whole < 3600) return fmt::format("{} min {} s", whole / 60, whole % 60);
  return fmt::format("{} h {} min", whole / 3600, whole / 60 % 60);
}

Progress::Progress()
    : file_(environment("UFLAB_PROGRESS_FILE")),
      on_terminal_(writes_to_terminal()),
      next_seconds_(is_live() ? 0.2 : 5) {}

void Progress::count(std::int64_t runs, std::int64_t total_runs, double share_of_time) {
  if (!is_due()) return;
  const double seconds = clock_.seconds();
  std::string text = fmt::format("{} of {} runs in {}", runs, total_runs, duration_text(seconds));
  if (share_of_time > 0)
    text += fmt::format(", about {} left", duration_text(seconds * (1 / share_of_time - 1)));
  show(text, fmt::format("done={}\ntotal={}\n", runs, total_runs));
}

void Progress::show(const std::string& text, const std::string& counts) {
  if (!file_.empty()) {
    replace_lines(file_, fmt::format("{}text={}\n", counts, text));
  } else if (on_terminal_) {
    log_status(text);
  } else {
    log_line(text);
  }
  const double seconds = clock_.seconds();
  next_seconds_ = seconds + (is_live() ? 0.2 : std::min(seconds, 900.0));
}

}  // namespace uflab

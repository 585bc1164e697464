#pragma once

#include <cstdint>
#include <string>

#include "support/clocks.hpp"

namespace uflab {

/// Returns a text such as "45 s", "3 min 5 s" or "2 h 10 min".
std::string duration_text(double seconds);

/// One line that rewrites itself on a terminal. In a log, plain lines ever further apart.
///
/// A program that shows the progress itself names a file in $UFLAB_PROGRESS_FILE. That file then
/// holds the latest line, as `text=...`, after `done=` and `total=` if the work is a count of runs.
class Progress {
 public:
  Progress();

  bool is_due() const { return clock_.seconds() >= next_seconds_; }
  void show(const std::string& text, const std::string& counts = "");

  /// Shows the count of runs, unless it was shown a moment ago.
  void count(std::int64_t runs, std::int64_t total_runs, double share_of_time);

 private:
  bool is_live() const { return on_terminal_ || !file_.empty(); }

  std::string file_;
  bool on_terminal_;
  Stopwatch clock_;
  double next_seconds_;
};

}  // namespace uflab

#pragma once

#include <sys/uio.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "harness/user_code/journal.hpp"
#include "solver/run/budgeted_run.hpp"
#include "support/clocks.hpp"

namespace uflab {

/// Counts every thread of this process, and the children that it waits for.
class ProcessClock final : public RunClock {
 public:
  double seconds() const override { return wall_.seconds(); }
  double cpu_seconds() const override { return total() - start_; }
  double earlier_cpu_seconds() const { return start_; }

 private:
  static double total() {
    return read_clock(CLOCK_PROCESS_CPUTIME_ID) + cpu_seconds_of_ended_children();
  }

  double start_ = total();
  Stopwatch wall_;
};

/// A run that keeps a journal. Python has its own random streams.
class JournalledRun final : public BudgetedRun {
 public:
  JournalledRun(const CostIndex& index, const RunClock& clock, Journal& journal, int file)
      : BudgetedRun(index, journal.limits, Random(0, 0, 0), clock),
        journal_(journal),
        file_(file),
        bits_(words_for(index.sites())) {}

  void log(std::string_view name, double value) override {
    journal_.logbook.add(name, log_entry(value));
  }

  void note_counts() {
    journal_.reached.iterations = iterations();
    journal_.reached.evaluations = evaluations();
  }

  /// Only the first call counts.
  void end() {
    if (journal_.has_ended) return;
    journal_.reached = now();
    journal_.has_ended = true;
  }

 private:
  void on_improvement(const Improvement& improvement) override {
    std::ranges::fill(bits_, 0);
    for (const int site : best_sites()) flip_site(bits_, site);
    Improvement copy = improvement;
    const std::array<iovec, 2> parts{
        {{&copy, sizeof(copy)}, {bits_.data(), bits_.size() * sizeof(bits_[0])}}};
    const off_t offset = journal_offset(journal_.improvements, bits_.size());
    require_success(pwritev(file_, parts.data(), parts.size(), offset), "can't note a solution");
    ++journal_.improvements;
  }

  Journal& journal_;
  int file_;
  std::vector<std::uint64_t> bits_;
};

}  // namespace uflab

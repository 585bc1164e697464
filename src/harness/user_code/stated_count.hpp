#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

#include "solver/run/budgeted_run.hpp"

namespace uflab {

/// What a program that only prints has said of its evaluations, in lines such as `evaluations 40`.
///
/// If every solution has a count of its own before it, that count dates it. Otherwise a count may
/// be long out of date, so every solution gets the next count, which can't flatter the program.
/// Only the run's end shows which it is, so until then a line has just its place among the others.
class StatedCount {
 public:
  /// Returns nothing if the program has stated no count, or one that can't be its total.
  std::optional<std::int64_t> latest() const {
    if (counts_.empty() || !are_totals_) return std::nullopt;
    return counts_.back().total;
  }

  /// Whether there are counts, but not one for each solution before it.
  bool dates_by_next_count() const { return latest() && !counts_come_first_; }

  void state(std::int64_t total) {
    are_totals_ = are_totals_ && total >= std::max(solutions_, latest().value_or(0));
    // A count that lies between two others dates nothing.
    if (++counts_in_a_row_ > 2) counts_.pop_back();
    counts_.push_back({solutions_ + std::ssize(counts_) + 1, total});
    has_new_count_ = true;
  }

  void note_solution(bool is_improvement) {
    ++solutions_;
    counts_come_first_ = counts_come_first_ && has_new_count_ && latest() >= solutions_;
    has_new_count_ = false;
    const std::int64_t place = take_place();
    if (is_improvement) improvement_places_.push_back(place);
  }

  /// A logged value holds this as its evaluations, until `correct` dates it.
  std::int64_t take_place() {
    counts_in_a_row_ = 0;
    return solutions_ + std::ssize(counts_);
  }

  /// Dates the findings by the stated counts, or else by the numbers of printed solutions.
  void correct(Findings& findings, std::int64_t budget) const {
    findings.evaluations_known = latest() && (counts_come_first_ || has_new_count_);
    std::int64_t& total = findings.end.evaluations;
    if (findings.evaluations_known) {
      total = std::min(counts_.back().total, budget);
      for (std::size_t k = 0; k < findings.improvements.size(); ++k) {
        const std::int64_t count = count_at(improvement_places_[k]);
        findings.improvements[k].moment.evaluations = count;
        // A solution that was taken stays even if its count is above the budget, and that shows.
        total = std::max(total, count);
      }
    }
    for (Log& log : findings.logs) {
      for (LogEntry& entry : log.entries) {
        const std::int64_t place = entry.evaluations;
        entry.evaluations = std::min(
            total, findings.evaluations_known ? count_at(place) : place - counts_up_to(place));
      }
    }
  }

 private:
  struct Count {
    /// The number of solutions and of kept counts so far, with this one.
    std::int64_t place;
    std::int64_t total;
  };

  std::int64_t counts_up_to(std::int64_t place) const {
    return std::ranges::upper_bound(counts_, place, {}, &Count::place) - counts_.begin();
  }

  // A logged value may have a count on only one side.
  std::int64_t count_at(std::int64_t place) const {
    const std::int64_t wanted = counts_up_to(place) - (counts_come_first_ ? 1 : 0);
    return counts_[std::clamp<std::int64_t>(wanted, 0, std::ssize(counts_) - 1)].total;
  }

  std::vector<Count> counts_;
  std::vector<std::int64_t> improvement_places_;
  std::int64_t solutions_ = 0;
  std::int64_t counts_in_a_row_ = 0;
  /// No count has been below an earlier one, or below the number of solutions before it.
  bool are_totals_ = true;
  bool counts_come_first_ = true;
  /// A count has come since the last solution.
  bool has_new_count_ = false;
};

}  // namespace uflab

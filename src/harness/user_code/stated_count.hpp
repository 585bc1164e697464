#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

#include "solver/run/budgeted_run.hpp"

namespace uflab {

/// What a program that only prints has said of its evaluations, in lines such as `evaluations 40`.
/// A count dates the solutions that follow it. Those before the first count get that count, which
/// can't flatter the program.
class StatedCount {
 public:
  bool has_any() const { return latest_.has_value(); }

  /// Returns nothing if the program has stated no count, or one that fell and so is no total.
  std::optional<std::int64_t> latest() const { return has_fallen_ ? std::nullopt : latest_; }

  void state(std::int64_t count) {
    if (!latest_) std::ranges::fill(at_improvements_, count);
    has_fallen_ = has_fallen_ || count < latest_.value_or(0);
    latest_ = count;
  }

  void note_improvement() { at_improvements_.push_back(latest_.value_or(0)); }

  /// Puts the stated counts in place of the numbers of printed solutions, if there are any.
  void correct(Findings& findings, std::int64_t budget) const {
    findings.evaluations_known = latest().has_value();
    if (!findings.evaluations_known) return;
    findings.end.evaluations = std::min(*latest_, budget);
    for (std::size_t k = 0; k < findings.improvements.size(); ++k) {
      const std::int64_t count = std::max<std::int64_t>(at_improvements_[k], 1);
      findings.improvements[k].moment.evaluations = count;
      // A first solution counts even if it comes after the budget, and then its true count shows.
      findings.end.evaluations = std::max(findings.end.evaluations, count);
    }
  }

 private:
  std::optional<std::int64_t> latest_;
  bool has_fallen_ = false;
  std::vector<std::int64_t> at_improvements_;
};

}  // namespace uflab

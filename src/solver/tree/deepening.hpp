#pragma once

#include <memory>
#include <optional>

#include "solver/core/linear_program.hpp"
#include "solver/tree/reduction.hpp"
#include "uflab/algorithm.hpp"

namespace uflab {

/// A proof by iterative deepening, since one depth-first tree hardly raises the bound until it
/// ends. Each pass is a whole tree on the `Reduction` for a higher cutoff, and proves that cutoff a
/// lower bound if it finds nothing. Each step on a bound counts as an evaluation.
class Deepening {
 public:
  /// The linear program must have a bound, and should be nearly solved.
  Deepening(RunContext& context, const CostView& view, const LinearProgram& program);

  /// Searches for about this much work, and returns how much it did.
  double run(double work);

  /// The share of the linear program's gap that the passes have closed.
  double progress() const;

 private:
  double start_pass();
  double advance();
  void finish_pass();
  void offer(std::span<const int> sites);

  RunContext& context_;
  const CostView& view_;
  const LinearProgram& program_;
  StopCheck should_stop_;
  std::unique_ptr<Reduction> reduction_;
  std::optional<Tree> tree_;
  /// The tree looks only for solutions that cost less than this.
  Cost cutoff_ = 0;
  Cost offered_cost_ = infinite_cost;
  /// The linear program's value when the passes last started afresh.
  double adopted_value_ = -HUGE_VAL;
  Cost proven_bound_ = 0;
  double cutoff_increment_ = 0;
  double pass_work_ = 0;
  double previous_pass_work_ = 0;
};

}  // namespace uflab

#pragma once

#include <utility>

#include "solver/evaluate/cost_index.hpp"
#include "solver/problem/scaled_problem.hpp"
#include "solver/run/preparations.hpp"

namespace uflab {

/// An instance that is ready for runs, any number at once.
struct IndexedProblem {
  explicit IndexedProblem(ScaledProblem loaded, int threads = 1)
      : problem(std::move(loaded)), index(problem.instance(), threads) {}
  IndexedProblem(const IndexedProblem&) = delete;
  IndexedProblem& operator=(const IndexedProblem&) = delete;

  const ScaledProblem problem;
  const CostIndex index;
  mutable Preparations preparations;
};

}  // namespace uflab

#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <utility>

#include "solver/evaluate/cost_index.hpp"
#include "solver/problem/scaled_problem.hpp"
#include "solver/run/preparations.hpp"

namespace uflab {

/// An instance that is ready for runs, any number at once.
struct IndexedProblem {
  explicit IndexedProblem(ScaledProblem loaded, int threads = 1) : problem(std::move(loaded)) {
    if (problem.has_matrix()) index_.emplace(problem.instance(), threads, problem.forbidden_cost());
  }

  /// The problem must have a matrix.
  const CostIndex& index() const { return index_.value(); }

  /// This problem if it has a matrix, or else one with a matrix, which the first call makes. If
  /// that is too large, the error says that `who` needs it.
  const IndexedProblem& with_matrix(const std::string& who, int threads = 1) const {
    if (problem.has_matrix()) return *this;
    const std::lock_guard lock(mutex_);
    if (!with_matrix_)
      with_matrix_ = std::make_unique<IndexedProblem>(problem.with_matrix(who, threads), threads);
    return *with_matrix_;
  }

  const ScaledProblem problem;
  mutable Preparations preparations;

 private:
  std::optional<CostIndex> index_;
  mutable std::mutex mutex_;
  mutable std::unique_ptr<IndexedProblem> with_matrix_;
};

}  // namespace uflab

#pragma once

#include <utility>

#include "evaluate/cost_tables.hpp"
#include "problem/problem.hpp"

namespace uflab {

/// An instance that is ready for runs, any number at once.
struct Prepared {
  explicit Prepared(Problem loaded) : problem(std::move(loaded)), tables(problem.instance()) {}
  Prepared(const Prepared&) = delete;
  Prepared& operator=(const Prepared&) = delete;

  const Problem problem;
  const CostTables tables;
};

}  // namespace uflab

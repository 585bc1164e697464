#pragma once

#include <span>
#include <vector>

#include "solver/problem/scaled_problem.hpp"

namespace uflab {

/// Gives each customer that costs nothing, wherever it is served from, its nearest open site.
void assign_free_customers(const ScaledProblem& problem, std::span<const int> open_sites,
                           std::vector<int>& assignment);

/// How far each customer is from its site. It is NaN where the input doesn't say.
std::vector<double> distances_of(const ScaledProblem& problem, std::span<const int> assignment);

}  // namespace uflab

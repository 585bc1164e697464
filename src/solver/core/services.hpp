#pragma once

// Ways to make solutions that need nothing but a view's `serve`.

#include <functional>
#include <vector>

#include "solver/view/cost_view.hpp"
#include "uflab/random.hpp"

namespace uflab {

/// Finds a first solution quickly, however large the instance is. Each round opens half as many
/// sites again, for customers that are drawn by how much they pay, until that no longer pays or the
/// count is reached. It tells `on_solution` of each solution that has an allowed count.
Service seed_solution(const CostView& view, Random& random, const Team& team,
                      const std::function<void(const Service&)>& on_solution);

/// The sites where two solutions differ fall into groups that share no customer. This takes each
/// group from the solution that has it cheaper, as far as the count allows. The result is sorted,
/// and costs no more than `base`.
std::vector<int> recombine(const CostView& view, const Service& base, const Service& other);

}  // namespace uflab

#pragma once

#include <vector>

#include "solver/evaluate/cost_index.hpp"
#include "solver/evaluate/neighbourhood.hpp"

namespace uflab {

/// The sites where two solutions differ fall into groups that share no customer. This takes each
/// group from the solution that has it cheaper, so it costs no more than either. Sorted.
std::vector<int> recombine(const CostIndex& index, const Neighbourhood& base,
                           const Neighbourhood& other);

}  // namespace uflab

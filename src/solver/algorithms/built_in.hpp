#pragma once

#include "uflab/algorithm.hpp"

namespace uflab {

class CostView;

Algorithm pso_algorithm();
Algorithm pso_ls_algorithm();
Algorithm ga_algorithm();
Algorithm esa_algorithm();
Algorithm tabu_algorithm();
Algorithm hybrid_algorithm();
Algorithm exact_algorithm();

/// `hybrid` is the one algorithm that needs no matrix. This is its search if there is none.
void hybrid_without_matrix(const CostView& view, const Parameters& parameters, RunContext& context);

}  // namespace uflab

#pragma once

#include "uflab/algorithm.hpp"

namespace uflab {

Algorithm pso_algorithm();
Algorithm pso_ls_algorithm();
Algorithm ga_algorithm();
Algorithm esa_algorithm();
Algorithm tabu_algorithm();
Algorithm hybrid_algorithm();
Algorithm exact_algorithm();

}  // namespace uflab

#pragma once

#include <vector>

#include "uflab/algorithm.hpp"

namespace uflab {

/// The whole uflab program, with `algorithms` beside the built-in ones. Returns the exit status.
int main(int argc, char** argv, const std::vector<Algorithm>& algorithms = {});

}  // namespace uflab

#pragma once

#include <cstdint>
#include <string>

#include "solver/problem/input_costs.hpp"

namespace uflab {

/// A hash of the numbers, the statuses and the count alone: not of names, format or spelling.
std::uint64_t fingerprint_of(const InputCosts& input, int threads = 1);

/// If so, points and lanes are hashed as their matrix would be. Otherwise they are hashed as they
/// are, which takes no time.
bool had_matrix_in_release_2(const InputCosts& input);

/// A fingerprint as the results file and the catalogue write it.
std::string to_hex(std::uint64_t fingerprint);

}  // namespace uflab

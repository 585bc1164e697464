#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "solver/problem/input_costs.hpp"

namespace uflab {

/// Everything that decides a generated instance. The numbers are the same on every platform.
struct Recipe {
  std::string family;
  std::int64_t sites = 0;
  std::int64_t customers = 0;
  std::uint64_t seed = 1;
};

const std::vector<std::string>& generator_families();

/// Throws InputError for an unknown family or a size outside the limits.
InputCosts generate(const Recipe& recipe, int threads = 1);

/// Returns gen-FAMILY-SITESxCUSTOMERS-SEED, which is accepted wherever an instance's name is.
std::string recipe_name(const Recipe& recipe);
std::optional<Recipe> parse_recipe_name(const std::string& name);

}  // namespace uflab

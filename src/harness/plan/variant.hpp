#pragma once

// Variants as a plan and a results file hold them.

#include <memory>
#include <string>
#include <vector>

#include "results/records/results.hpp"
#include "solver/algorithms/registry.hpp"
#include "solver/run/variant.hpp"

namespace uflab {

struct ExternalAlgorithm;

/// A variant in a plan, whose algorithm may also be a Python function or another program.
struct PlannedVariant : Variant {
  /// It is null for an algorithm in C++. Otherwise it owns `algorithm`, which has no search.
  std::shared_ptr<const ExternalAlgorithm> external = {};
  /// Whether the code is uflab's own, and not a user's in any language.
  bool is_built_in = false;
};

/// These convert the parameters and the budget to the results file's JSON, and back.
std::string parameters_json(const Variant& variant);
Variant variant_from_json(const Algorithm& algorithm, const std::string& parameters);

bool is_built_in(const std::string& name);

/// Returns the variants that the rows describe. It starts no program and reads no file.
std::vector<PlannedVariant> make_variants(const std::vector<AlgorithmRow>& rows,
                                          const Registry& registry);

}  // namespace uflab

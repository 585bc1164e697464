#pragma once

#include <cstdint>
#include <string>
#include <tuple>
#include <vector>

#include "harness/plan/config.hpp"
#include "harness/plan/variant.hpp"
#include "results/records/results.hpp"
#include "solver/problem/scaled_problem.hpp"

namespace uflab {

inline constexpr std::int64_t max_cells = 2'000'000;
inline constexpr std::int64_t max_runs = 100'000'000;

/// Every replication of every algorithm on every instance.
struct Plan {
  std::int64_t seed = 1;
  std::int32_t replications = 1;
  std::vector<InstanceRow> instances;
  std::vector<AlgorithmRow> algorithms;
  /// For each instance, the cost at which `stop_at_reference` ends a run, or NaN for none.
  std::vector<double> targets = {};
  std::optional<double> max_run_seconds = {};

  auto fields() {
    return std::tie(seed, replications, instances, algorithms, targets, max_run_seconds);
  }

  std::int64_t runs() const {
    return std::ssize(instances) * std::ssize(algorithms) * replications;
  }
};

/// Throws InputError if so many instances put the configuration over the limits.
void require_plan_fits(const Config& config, std::int64_t instances);

/// Finds the instances, but reads none. Throws InputError.
Plan outline_plan(const Config& config, const std::string& data_option);

/// Reads one of the plan's instances, and returns it. Throws InputError.
ScaledProblem complete_instance(Plan& plan, int instance);

/// Finds and reads every instance, so that bad input shows before any computing. Throws InputError.
Plan make_plan(const Config& config, const std::string& data_option);

/// A rough time for one run, from sizes alone, so every process gets the same figure.
double estimate_seconds(const Variant& variant, const InstanceRow& instance);

/// The most threads that one run can keep busy.
int useful_threads(const Variant& variant, const InstanceRow& instance);

}  // namespace uflab

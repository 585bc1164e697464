#include "harness/plan/plan.hpp"

#include <algorithm>
#include <cmath>

#include "harness/plan/instance_rows.hpp"
#include "solver/run/run.hpp"
#include "support/error.hpp"
#include "support/strings.hpp"

namespace uflab {

void require_plan_fits(const Config& config, std::int64_t instances) {
  const std::int64_t cells = instances * std::ssize(config.algorithms);
  if (cells > max_cells || cells * config.replications > max_runs) {
    throw InputError(
        "{}: {} by {} by {} is over the limit of {} runs, or of {} pairs of an instance and an "
        "algorithm",
        config.path.string(), counted(instances, "instance"),
        counted(std::ssize(config.algorithms), "algorithm"),
        counted(config.replications, "replication"), max_runs, max_cells);
  }
}

Plan outline_plan(const Config& config, const std::string& data_option) {
  std::vector<InstanceRow> instances = find_instances(config, data_option);
  require_plan_fits(config, std::ssize(instances));
  Plan plan{config.seed, static_cast<std::int32_t>(config.replications), std::move(instances),
            config.algorithms};
  plan.targets.assign(plan.instances.size(), not_a_number);
  plan.max_run_seconds = config.max_run_seconds;
  return plan;
}

ScaledProblem complete_instance(Plan& plan, int instance) {
  ScaledProblem problem = describe_instance(plan.instances[instance]);
  for (const AlgorithmRow& row : plan.algorithms) {
    if (row.is_external()) {
      problem.check_room_for_matrix(row.label);
    } else {
      require_fit(problem, row.name);
    }
  }
  plan.targets[instance] = plan.instances[instance].reference;
  return problem;
}

Plan make_plan(const Config& config, const std::string& data_option) {
  Plan plan = outline_plan(config, data_option);
  for (int instance = 0; instance < std::ssize(plan.instances); ++instance)
    complete_instance(plan, instance);
  return plan;
}

double estimate_seconds(const Variant& variant, const InstanceRow& instance) {
  const Workload workload = workload_of(variant, instance.sites, instance.customers);
  const Budget& budget = variant.budget;
  double iterations = HUGE_VAL;
  if (budget.iterations) iterations = static_cast<double>(*budget.iterations);
  if (budget.evaluations) {
    iterations =
        std::min(iterations, static_cast<double>(*budget.evaluations) / workload.evaluations);
  }
  constexpr double start_up = 5e-6;
  const double seconds =
      std::min((iterations + 1) * workload.seconds, budget.seconds.value_or(HUGE_VAL));
  // A function may have no budget and end by itself, and a user's workload may be any number.
  constexpr double guess = 1;
  return start_up + (seconds >= 0 && std::isfinite(seconds) ? seconds : guess);
}

int useful_threads(const Variant& variant, const InstanceRow& instance) {
  return workload_of(variant, instance.sites, instance.customers).threads;
}

}  // namespace uflab

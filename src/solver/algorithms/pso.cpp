// Sevkli and Guner's particle swarm (2006), with and without its local search.

#include <algorithm>

#include "solver/search/swarm.hpp"
#include "solver/work_model.hpp"

namespace uflab {
namespace {

double particle_count(const Parameters& parameters, double sites) {
  const std::int64_t particles = parameters.integer("particles");
  return particles == 0 ? sites : static_cast<double>(particles);
}

SwarmSettings read_settings(const Parameters& parameters, int sites, bool moves) {
  // "No limit" still keeps the numbers finite.
  const auto limit = [&](const char* name) {
    return parameters.real(name) == 0 ? 1e150 : parameters.real(name);
  };
  return {.particles = static_cast<int>(particle_count(parameters, sites)),
          .c1 = parameters.real("c1"),
          .c2 = parameters.real("c2"),
          .min_inertia = parameters.real("min_inertia"),
          .max_inertia = parameters.real("max_inertia"),
          .velocity_limit = limit("velocity_limit"),
          .position_limit = limit("position_limit"),
          .factors_per_dimension = parameters.choice("random_factors") == "dimension",
          .inertia_per_dimension = parameters.choice("inertia_draw") == "dimension",
          .inertia_per_iteration = parameters.choice("inertia_draw") == "iteration",
          .moves = moves};
}

Workload swarm_workload(const Parameters& parameters, double sites, double customers) {
  const double particles = particle_count(parameters, sites);
  const double seconds =
      particles * (work_model::particle_seconds + work_model::particle_seconds_per_site * sites +
                   work_model::particle_seconds_per_cost * sites * customers);
  const double threads = std::min(seconds / work_model::swarm_seconds_per_thread, particles / 16);
  return {seconds, particles, static_cast<int>(std::max(1.0, threads))};
}

}  // namespace

Algorithm pso_algorithm() {
  return {
      .name = "pso",
      .help = "Sevkli and Guner's particle swarm. An iteration moves every particle.",
      .parameters =
          {Parameter::integer("particles", 0, 0, 1'000'000, "swarm size; 0 for one per site"),
           Parameter::real("c1", 2, 0, 100, "pull of the personal best"),
           Parameter::real("c2", 2, 0, 100, "pull of the global best"),
           Parameter::real("min_inertia", 0.5, 0, 10, "lower end of the random inertia"),
           Parameter::real("max_inertia", 1, 0, 10, "upper end of the random inertia"),
           Parameter::choice("random_factors", {"particle", "dimension"},
                             "what r1 and r2 are drawn for"),
           Parameter::choice("inertia_draw", {"particle", "iteration", "dimension"},
                             "what the inertia is drawn for"),
           Parameter::real("velocity_limit", 4, 0, 1e9, "largest size of a velocity; 0 for none"),
           Parameter::real("position_limit", 10, 0, 1e9, "largest size of a position; 0 for none")},
      .search =
          [](const Instance& instance, const Parameters& parameters, RunContext& context) {
            run_swarm(read_settings(parameters, instance.sites(), true), context, {});
          },
      .default_iterations = 1000,
      .workload = swarm_workload};
}

Algorithm pso_ls_algorithm() {
  Algorithm algorithm = pso_algorithm();
  algorithm.name = "pso-ls";
  algorithm.help = "The swarm, with a local search from the global best after each iteration.";
  algorithm.parameters.insert(
      algorithm.parameters.end(),
      {Parameter::choice("kick", {"swap", "random"},
                         "first flip an open and a closed site, or any two"),
       Parameter::choice(
           "descent", {"sweep", "sample", "swaps"},
           "try sites in turn until n in a row fail, at random until n fail in all, or "
           "(unlike the paper) random flips and swaps until 2n in a row fail"),
       Parameter::flag("move_swarm", true, "false leaves the local search to work alone")});
  algorithm.default_iterations = 250;
  algorithm.search = [](const Instance& instance, const Parameters& parameters,
                        RunContext& context) {
    run_swarm(read_settings(parameters, instance.sites(), parameters.flag("move_swarm")), context,
              flip_search(parameters, context));
  };
  algorithm.workload = [](const Parameters& parameters, double sites, double customers) {
    Workload workload = swarm_workload(parameters, sites, customers);
    workload.seconds += work_model::flip_search_seconds_per_customer * customers;
    workload.evaluations += 2 * sites;
    return workload;
  };
  return algorithm;
}

}  // namespace uflab

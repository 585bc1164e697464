// Evolutionary simulated annealing, after Aydin and Fogarty (2004).

#include "solver/algorithms/built_in.hpp"
#include "solver/evaluate/neighbourhood.hpp"
#include "solver/search/random_moves.hpp"
#include "solver/work_model.hpp"

namespace uflab {
namespace {

struct Member {
  std::vector<int> open_sites;
  Cost cost;
};

// Approximates exp(-x) by operations that round alike everywhere, which std::exp doesn't promise.
double decay(double x) {
  double value = 1 / (1 + x / 1024);
  for (int k = 0; k < 10; ++k) value *= value;
  return value;
}

class Annealer {
 public:
  Annealer(const Parameters& parameters, RunContext& context)
      : context_(context),
        random_(context.random()),
        steps_(parameters.integer("steps")),
        first_temperature_(parameters.real("temperature")),
        cooling_(parameters.real("cooling")) {}

  void anneal(Neighbourhood& solution) {
    // The temperature scales with the cost above the cheapest service, so units don't matter.
    const auto avoidable =
        static_cast<double>(solution.cost() - context_.index().least_service_cost());
    temperature_ = first_temperature_ * avoidable / solution.open_count();
    for (std::int64_t step = 0; step < steps_ && !context_.should_stop(); ++step) {
      context_.count_evaluations(1);
      try_move(solution);
      context_.submit(solution.open_sites(), solution.cost());
      temperature_ *= cooling_;
    }
  }

 private:
  bool accepts(Cost delta) {
    if (delta <= 0) return true;
    return temperature_ > 0 && random_.uniform() < decay(static_cast<double>(delta) / temperature_);
  }

  // Three moves in five are swaps, and the others add or drop a site.
  void try_move(Neighbourhood& solution) {
    const int kind = random_.below(5);
    const int leaving = random_item(solution.open_sites(), random_);
    if (kind == 0 || solution.open_count() == solution.sites()) {
      if (solution.can_flip(leaving) && accepts(solution.flip_delta(leaving)))
        solution.flip(leaving);
      return;
    }
    const int entering = random_closed_site(solution, random_);
    if (kind == 1) {
      if (accepts(solution.flip_delta(entering))) solution.flip(entering);
    } else if (accepts(solution.swap_delta(entering, leaving))) {
      solution.swap(entering, leaving);
    }
  }

  RunContext& context_;
  Random& random_;
  std::int64_t steps_;
  double first_temperature_;
  double cooling_;
  double temperature_ = 0;
};

void esa_search(const Instance& /*instance*/, const Parameters& parameters, RunContext& context) {
  std::vector<Member> population;
  do {
    std::vector<int> sites = random_solution(context.index().sites(), context.random());
    const Cost cost = context.evaluate(sites);
    population.push_back({std::move(sites), cost});
  } while (std::ssize(population) < parameters.integer("population") && !context.should_stop());

  Annealer annealer(parameters, context);
  Neighbourhood solution(context.index(), population[0].open_sites);
  while (context.next_iteration()) {
    Member& member = population[context.random().below(static_cast<int>(population.size()))];
    solution.assign(member.open_sites);
    annealer.anneal(solution);
    if (solution.cost() <= member.cost) member = {solution.open_sites(), solution.cost()};
  }
}

}  // namespace

Algorithm esa_algorithm() {
  return {
      .name = "esa",
      .help = "Evolutionary simulated annealing. An iteration anneals one random member.",
      .parameters =
          {Parameter::integer("population", 5, 1, 10'000, "number of members"),
           Parameter::integer("steps", 200, 1, 1'000'000'000, "moves in one annealing run"),
           Parameter::real("temperature", 0.1, 0, 100,
                           "at the start, as a share of the avoidable cost per open site"),
           Parameter::real("cooling", 0.955, 0, 1, "factor on the temperature after each move")},
      .search = esa_search,
      .default_iterations = 500,
      .workload = [](const Parameters& parameters, double /*sites*/, double customers) {
        const auto steps = static_cast<double>(parameters.integer("steps"));
        return Workload{steps * (work_model::annealing_seconds +
                                 work_model::annealing_seconds_per_customer * customers),
                        steps};
      }};
}

}  // namespace uflab

#pragma once

// The paper's algorithm with no tuning at all: scalar loops, and every cost from scratch. It draws
// the same random numbers as the tuned one, so the two must give the same trace.

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "solver/algorithms/built_in.hpp"
#include "solver/evaluate/cost_index.hpp"

namespace uflab::plain {

using Vector = std::vector<double>;

inline bool is_open(double x) { return std::floor(std::fmod(std::abs(x), 2.0)) == 1; }

inline std::vector<int> sites_that_are(bool open, const Vector& position) {
  std::vector<int> sites;
  for (int site = 0; site < std::ssize(position); ++site) {
    if (is_open(position[site]) == open) sites.push_back(site);
  }
  return sites;
}

/// A loop over all customers and all sites.
inline Cost cost(const Instance& instance, const std::vector<int>& open_sites) {
  if (open_sites.empty()) return infinite_cost;
  std::vector<char> open(instance.sites());
  Cost total = 0;
  for (const int site : open_sites) {
    open[site] = 1;
    total += instance.fixed_cost(site);
  }
  for (int customer = 0; customer < instance.customers(); ++customer) {
    Cost least = infinite_cost;
    for (int site = 0; site < instance.sites(); ++site) {
      if (open[site] != 0 && instance.service_cost(site, customer) < least)
        least = instance.service_cost(site, customer);
    }
    total += least;
  }
  return total;
}

class Swarm {
 public:
  Swarm(const Parameters& parameters, RunContext& context)
      : parameters_(parameters),
        context_(context),
        random_(context.random()),
        n_(context.index().sites()),
        particles_(parameters.integer("particles") == 0 ? n_ : parameters.integer("particles")),
        order_(n_) {
    std::iota(order_.begin(), order_.end(), 0);
  }

  void run(bool local_search) {
    while (best_cost_ == infinite_cost) step(&Swarm::scatter);
    while (context_.next_iteration()) {
      if (!local_search || parameters_.flag("move_swarm")) {
        shared_inertia_ = inertia(random_);
        step(&Swarm::move);
      }
      if (local_search) improve();
    }
  }

 private:
  struct Particle {
    Vector x;
    Vector v;
    Vector best;
    Cost best_cost = infinite_cost;
  };

  Cost evaluate(const Vector& position) {
    const std::vector<int> open = sites_that_are(true, position);
    const Cost value = cost(context_.index().instance(), open);
    context_.count_evaluations(1);
    context_.submit(open, value);
    return value;
  }

  void step(void (Swarm::*change)(Particle&, Random)) {
    for (std::size_t k = 0; k < particles_.size(); ++k) {
      Particle& particle = particles_[k];
      (this->*change)(particle, random_.substream(steps_, k));
      const Cost value = evaluate(particle.x);
      if (value < particle.best_cost) {
        particle.best = particle.x;
        particle.best_cost = value;
      }
    }
    ++steps_;
    for (const Particle& particle : particles_) {
      if (particle.best_cost >= best_cost_) continue;
      best_ = particle.best;
      best_cost_ = particle.best_cost;
    }
  }

  void scatter(Particle& particle, Random own) {  // NOLINT(readability-make-member-function-const)
    particle = {};
    for (int site = 0; site < n_; ++site) {
      particle.x.push_back(20 * own.uniform() - 10);
      particle.v.push_back(8 * own.uniform() - 4);
    }
    particle.best = particle.x;
  }

  double inertia(Random& random) const {
    const double least = parameters_.real("min_inertia");
    return least + (parameters_.real("max_inertia") - least) * random.uniform();
  }

  static double limited(double value, double limit) {
    return limit == 0 ? value : std::clamp(value, -limit, limit);
  }

  void move(Particle& particle, Random own) {
    const std::string inertia_draw = parameters_.choice("inertia_draw");
    const bool inertia_per_dimension = inertia_draw == "dimension";
    const bool factors_per_dimension = parameters_.choice("random_factors") == "dimension";
    const double c1 = parameters_.real("c1");
    const double c2 = parameters_.real("c2");
    const double velocity_limit = parameters_.real("velocity_limit");
    const double position_limit = parameters_.real("position_limit");
    double w = inertia_draw == "iteration" ? shared_inertia_ : inertia(random_);
    double r1 = random_.uniform();
    double r2 = random_.uniform();
    for (int k = 0; k < n_; ++k) {
      if (inertia_per_dimension) w = inertia(own);
      if (factors_per_dimension) r1 = own.uniform();
      if (factors_per_dimension) r2 = own.uniform();
      double& x = particle.x[k];
      double& v = particle.v[k];
      v = limited(w * v + c1 * r1 * (particle.best[k] - x) + c2 * r2 * (best_[k] - x),
                  velocity_limit);
      x = limited(x + v, position_limit);
    }
  }

  void flip(Vector& position, int site) {
    const double change = random_.below(2) == 0 ? 1 : -1;
    double& x = position[site];
    x += is_open(x + change) != is_open(x) ? change : -change;
  }

  int pick(const std::vector<int>& sites) {
    return sites[random_.below(static_cast<int>(sites.size()))];
  }

  void kick(Vector& position) {
    if (n_ == 1) return;
    const std::vector<int> closed = sites_that_are(false, position);
    const bool swap = parameters_.choice("kick") == "swap" && !closed.empty();
    int first = swap ? pick(closed) : random_.below(n_);
    int second =
        swap ? pick(sites_that_are(true, position)) : (first + 1 + random_.below(n_ - 1)) % n_;
    if (is_open(position[first])) std::swap(first, second);
    flip(position, first);
    if (sites_that_are(true, position) != std::vector{second}) flip(position, second);
  }

  void improve() {
    Vector position = best_;
    kick(position);
    Cost current = evaluate(position);
    current = parameters_.choice("descent") == "swaps" ? descend_with_swaps(position, current)
                                                       : descend(position, current);
    if (current > best_cost_) return;
    best_ = position;
    best_cost_ = current;
  }

  Cost evaluate_flipped(Vector position, const std::vector<int>& sites) {
    for (const int site : sites) position[site] = is_open(position[site]) ? 0.5 : 1.5;
    return evaluate(position);
  }

  Cost descend_with_swaps(Vector& position, Cost current) {
    for (int failures = 0; failures < 2 * n_; ++failures) {
      const std::vector<int> closed = sites_that_are(false, position);
      const bool swap = random_.below(2) == 0 && !closed.empty();
      std::vector<int> sites{swap ? pick(closed) : random_.below(n_)};
      if (swap) sites.push_back(pick(sites_that_are(true, position)));
      const Cost value = evaluate_flipped(position, sites);
      if (value > current) continue;
      if (value < current) failures = -1;
      for (const int site : sites) flip(position, site);
      current = value;
    }
    return current;
  }

  Cost descend(Vector& position, Cost current) {
    const bool sweep = parameters_.choice("descent") == "sweep";
    if (sweep) random_.shuffle(order_);
    for (int failures = 0, tries = 0; failures < n_; ++tries) {
      const int site = sweep ? order_[tries % n_] : random_.below(n_);
      const Cost value = evaluate_flipped(position, {site});
      if (value >= current) ++failures;
      if (value < current && sweep) failures = 0;
      if (value <= current) flip(position, site);
      current = std::min(current, value);
    }
    return current;
  }

  const Parameters& parameters_;
  RunContext& context_;
  Random& random_;
  int n_;
  std::vector<Particle> particles_;
  std::vector<int> order_;
  std::uint64_t steps_ = 0;
  double shared_inertia_ = 0;
  Vector best_;
  Cost best_cost_ = infinite_cost;
};

inline Algorithm swarm_algorithm(bool local_search) {
  Algorithm algorithm = local_search ? pso_ls_algorithm() : pso_algorithm();
  algorithm.search = [local_search](const Instance& /*instance*/, const Parameters& parameters,
                                    RunContext& context) {
    Swarm(parameters, context).run(local_search);
  };
  return algorithm;
}

}  // namespace uflab::plain

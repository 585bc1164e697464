#include "solver/search/swarm.hpp"

#include <omp.h>

#include <algorithm>
#include <bit>

#include "solver/evaluate/cached_evaluator.hpp"
#include "solver/search/particle_kernel.hpp"

namespace uflab {
namespace {

constexpr int batch_size = 16;

// With an inertia of at most 1, a negligible velocity can't grow, so it is enough to set it to 0
// this often.
constexpr std::uint64_t steps_between_drops = 64;

// Threads share out the particles. All that depends on their order happens on the calling thread.
class Swarm {
 public:
  Swarm(const SwarmSettings& settings, RunContext& context)
      : settings_(settings),
        context_(context),
        streams_(context.random()),
        sites_(context.index().sites()),
        dimensions_(round_up(sites_, particle_padding)),
        words_(words_for(sites_)),
        vectors_(3 * dimensions_ * settings.particles),
        bits_(2 * words_ * settings.particles),
        best_costs_(settings.particles, infinite_cost),
        factors_(std::size_t{3} * settings.particles) {
    for (int thread = 0; thread < context.threads(); ++thread) {
      workspaces_.push_back(
          {CachedEvaluator(context.index()), AlignedVector<double>(3 * dimensions_)});
    }
  }

  void run(const SwarmLocalSearch& local_search) {
    // On a tiny instance, every particle may start with no site open.
    while (best_.cost == infinite_cost) {
      scatter();
      update_global_best();
    }
    while (context_.next_iteration()) {
      if (settings_.moves) {
        move();
        update_global_best();
      }
      if (local_search) local_search(best_);
    }
  }

 private:
  struct alignas(cache_line_bytes) Workspace {
    CachedEvaluator evaluator;
    AlignedVector<double> factors;
  };

  template <typename Step>
  void for_each_batch(Step step) {
    const int particles = settings_.particles;
    const int threads = context_.threads();
    const auto end_of = [&](int first) { return std::min(first + batch_size, particles); };
    if (threads == 1) {
      for (int first = 0; first < particles; first += batch_size)
        step(first, end_of(first), workspaces_[0]);
    } else {
      // A particle stays with one thread, and so in one core's cache.
#pragma omp parallel for num_threads(threads) schedule(static, 1)
      for (int first = 0; first < particles; first += batch_size) {
        step(first, end_of(first), workspaces_[omp_get_thread_num()]);
      }
    }
    ++step_;
  }

  void scatter() {
    for_each_batch([&](int first, int end, Workspace& workspace) {
      for (int particle = first; particle < end; ++particle) {
        place_at_random(particle);
        evaluate(particle, workspace.evaluator);
      }
    });
  }

  void place_at_random(int particle) {
    Random random = streams_.substream(step_, particle);
    std::ranges::fill(sites(particle), 0);
    for (int site = 0; site < sites_; ++site) {
      position(particle)[site] = 20 * random.uniform() - 10;
      velocity(particle)[site] = 8 * random.uniform() - 4;
      if (decodes_open(position(particle)[site])) flip_site(sites(particle), site);
    }
    std::copy_n(position(particle), dimensions_, best_position(particle));
  }

  void move() {
    draw_factors();
    for_each_batch([&](int first, int end, Workspace& workspace) {
      // A particle can't beat its personal best if its sites are unchanged, or known to cost more.
      // Sifting those out without a branch lets the processor overlap the particles.
      std::uint32_t promising = move_batch(first, end, workspace);
      for (int particle = first; particle < end; ++particle) {
        const bool poor =
            workspace.evaluator.is_known_to_reach(sites(particle), best_costs_[particle]);
        promising &= ~((poor ? 1U : 0U) << (particle - first));
      }
      for (; promising != 0; promising &= promising - 1)
        evaluate(first + std::countr_zero(promising), workspace.evaluator);
    });
  }

  std::uint32_t move_batch(int first, int end, Workspace& workspace) {
    ParticleMove move{
        .vectors = position(first),
        .bits = sites(first).data(),
        .particles = static_cast<std::size_t>(end - first),
        .dimensions = dimensions_,
        .global_best = best_.position.data(),
        .velocity_limit = settings_.velocity_limit,
        .position_limit = settings_.position_limit,
        .factors = &factors_[std::size_t{3} * first],
        .per_dimension = settings_.factors_per_dimension || settings_.inertia_per_dimension,
        .drop_negligible = step_ % steps_between_drops == 0 ||
                           std::max(settings_.min_inertia, settings_.max_inertia) > 1};
    if (!move.per_dimension) return move_particles(move);
    move.particles = 1;
    move.factors = workspace.factors.data();
    std::uint32_t changed = 0;
    for (int particle = first; particle < end; ++particle) {
      draw_dimension_factors(particle, workspace.factors);
      move.vectors = position(particle);
      move.bits = sites(particle).data();
      changed |= move_particles(move) << (particle - first);
    }
    return changed;
  }

  void evaluate(int particle, CachedEvaluator& evaluator) {
    const Cost cost = evaluator.cost_or_bound(sites(particle), best_costs_[particle]);
    if (cost >= best_costs_[particle]) return;
    best_costs_[particle] = cost;
    std::copy_n(position(particle), dimensions_, best_position(particle));
    std::ranges::copy(sites(particle), best_sites(particle).begin());
  }

  // Counts the last step's evaluations in particle order, and takes over any better position.
  void update_global_best() {
    int counted = 0;
    for (int particle = 0; particle < settings_.particles; ++particle) {
      if (best_costs_[particle] >= best_.cost) continue;
      best_.cost = best_costs_[particle];
      best_.position.assign(best_position(particle), best_position(particle) + dimensions_);
      best_.open_sites = list_sites(best_sites(particle));
      context_.count_evaluations(particle + 1 - counted);
      counted = particle + 1;
      context_.submit(best_.open_sites, best_.cost);
    }
    context_.count_evaluations(settings_.particles - counted);
  }

  double draw_inertia(Random& random) const {
    return settings_.min_inertia +
           (settings_.max_inertia - settings_.min_inertia) * random.uniform();
  }

  void draw_factors() {
    Random& random = context_.random();
    const double shared_inertia = draw_inertia(random);
    for (std::size_t at = 0; at < factors_.size(); at += 3) {
      factors_[at] = settings_.inertia_per_iteration ? shared_inertia : draw_inertia(random);
      factors_[at + 1] = settings_.c1 * random.uniform();
      factors_[at + 2] = settings_.c2 * random.uniform();
    }
  }

  void draw_dimension_factors(int particle, AlignedVector<double>& factors) const {
    Random random = streams_.substream(step_, particle);
    const double* shared = &factors_[std::size_t{3} * particle];
    const bool own = settings_.factors_per_dimension;
    for (int site = 0; site < sites_; ++site) {
      factors[site] = settings_.inertia_per_dimension ? draw_inertia(random) : shared[0];
      factors[dimensions_ + site] = own ? settings_.c1 * random.uniform() : shared[1];
      factors[2 * dimensions_ + site] = own ? settings_.c2 * random.uniform() : shared[2];
    }
  }

  double* position(int particle) { return vectors_.data() + 3 * dimensions_ * particle; }
  double* velocity(int particle) { return position(particle) + dimensions_; }
  double* best_position(int particle) { return position(particle) + 2 * dimensions_; }
  std::span<std::uint64_t> sites(int particle) {
    return {bits_.data() + words_ * particle, words_};
  }
  std::span<std::uint64_t> best_sites(int particle) {
    return sites(settings_.particles + particle);
  }

  SwarmSettings settings_;
  RunContext& context_;
  // Nothing draws from this copy. It only gives each particle and step a stream of its own.
  const Random streams_;
  int sites_;
  std::size_t dimensions_;
  std::size_t words_;
  std::uint64_t step_ = 0;
  AlignedVector<double> vectors_;
  AlignedVector<std::uint64_t> bits_;
  AlignedVector<Cost> best_costs_;
  // Each particle's factors in the velocity update: the inertia w, c1 r1 and c2 r2.
  std::vector<double> factors_;
  std::vector<Workspace> workspaces_;
  GlobalBest best_;
};

}  // namespace

void run_swarm(const SwarmSettings& settings, RunContext& context,
               const SwarmLocalSearch& local_search) {
  Swarm(settings, context).run(local_search);
}

}  // namespace uflab

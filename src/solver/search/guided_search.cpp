#include "solver/search/guided_search.hpp"

#include <algorithm>

#include "solver/search/descent.hpp"
#include "solver/search/recombine.hpp"

namespace uflab {
namespace {

constexpr int idle_rounds_to_settle = 4;
constexpr int idle_rounds_to_stall = 30;

// A bound is worth checking in integers once it closes this share of the gap.
constexpr double least_gain = 0.02;

template <typename Guide>
double sample_from(const Guide& guide, Neighbourhood& solution, RunContext& context,
                   bool with_swaps) {
  std::vector<int> open;
  Random& random = context.random();
  // On a large instance no one draw is right everywhere, so most draws keep much of the best.
  const double pull = random.below(4) == 0 ? 0 : 0.5;
  for (int site = 0; site < solution.sites(); ++site) {
    const double in_best = std::ranges::binary_search(context.best_sites(), site) ? 1 : 0;
    if (random.uniform() < pull * in_best + (1 - pull) * guide.openness(site)) open.push_back(site);
  }
  context.count_evaluations(1);
  if (open.empty()) return solution.sites();
  solution.assign(open);
  const double assigning =
      0.5 * solution.open_count() * flip_work(context.index(), solution.open_count());
  return assigning + descend(solution, context, with_swaps);
}

}  // namespace

double sample_and_descend(const Relaxation& relaxation, Neighbourhood& solution,
                          RunContext& context, bool with_swaps) {
  return sample_from(relaxation, solution, context, with_swaps);
}

GuidedSearch::GuidedSearch(RunContext& context, Walkers& walkers, const Neighbourhood& start,
                           bool with_swaps)
    : context_(context),
      walkers_(walkers),
      with_swaps_(with_swaps),
      program_(context.index(), start, context.threads()),
      relaxation_(context.index()),
      samples_(walkers.count(), start),
      best_(start),
      bound_(context.index().least_service_cost()) {}

double GuidedSearch::run(double work) {
  double done = 0;
  while (done < work && !context_.should_stop()) {
    if (bound_lead_ > 0) {
      const double sampling = sample();
      bound_lead_ -= sampling;
      done += sampling;
    } else {
      const double raising = raise_bound();
      bound_lead_ += raising / bound_share();
      done += raising;
    }
  }
  return done;
}

// Beside 1 for the samples, which are of little use while their guide is still on the move.
double GuidedSearch::bound_share() const {
  if (!is_settled()) return 10;
  return has_stalled() ? 0.1 : 2;
}

double GuidedSearch::raise_bound() {
  const double work = program_.improve();
  context_.count_evaluations(1);
  ++idle_rounds_;
  const double gain = program_.value() - static_cast<double>(bound_);
  if (gain > least_gain * static_cast<double>(context_.best_cost() - bound_ - 1)) {
    relaxation_.start(relaxation_.nearest_prices(program_.prices()),
                      std::vector(best_.sites(), Fix::free));
    if (relaxation_.bound() > bound_) idle_rounds_ = 0;
    bound_ = std::max(bound_, relaxation_.bound());
  }
  context_.submit_lower_bound(bound_);
  return work;
}

double GuidedSearch::sample() {
  best_.assign(context_.best_sites());
  double work = walkers_.run([&](int walker) {
    return sample_from(program_, samples_[walker], walkers_.context(walker), with_swaps_);
  });
  for (const Neighbourhood& sample : samples_) {
    best_.assign(recombine(context_.index(), best_, sample));
    work += 3.0 * (context_.index().sites() + context_.index().customers());
  }
  context_.count_evaluations(walkers_.count());
  if (best_.cost() < context_.best_cost()) work += descend(best_, context_, with_swaps_);
  return work;
}

bool GuidedSearch::is_settled() const { return idle_rounds_ >= idle_rounds_to_settle; }

bool GuidedSearch::has_stalled() const { return idle_rounds_ >= idle_rounds_to_stall; }

bool GuidedSearch::suits(const RunContext& context, Cost bound) {
  constexpr double tight_gap = 0.02;
  const Cost best = context.best_cost();
  return static_cast<double>(best - bound) <
         tight_gap * static_cast<double>(1 + best - context.index().least_service_cost());
}

}  // namespace uflab

#include "solver/search/guided_search.hpp"

#include <algorithm>

#include "solver/search/local_search.hpp"

namespace uflab {

bool is_tight(const RunContext& context, Cost bound) {
  constexpr double tight_gap = 0.02;
  const Cost best = context.best_cost();
  return static_cast<double>(best - bound) <
         tight_gap * static_cast<double>(1 + best - context.index().least_service_cost());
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
    if (sampling_credit_ > 0) {
      const double sampling = sample();
      sampling_credit_ -= sampling;
      done += sampling;
    } else {
      const double raising = raise_bound();
      sampling_credit_ += raising / bound_share();
      done += raising;
    }
  }
  return done;
}

// The bound gets this many times the work of rounding, which is of little use until it settles.
double GuidedSearch::bound_share() const {
  if (!is_settled()) return 10;
  return has_stalled() ? 0.1 : 2;
}

double GuidedSearch::raise_bound() {
  // A bound is worth checking in integers once it closes this share of the gap.
  constexpr double least_gain = 0.02;
  const double work = program_.improve();
  context_.count_evaluations(1);
  ++idle_rounds_;
  const double gain = program_.value() - static_cast<double>(bound_);
  if (gain > least_gain * static_cast<double>(context_.best_cost() - bound_ - 1)) {
    relaxation_.start_near(program_.multipliers());
    if (relaxation_.bound() > bound_) idle_rounds_ = 0;
    bound_ = std::max(bound_, relaxation_.bound());
  }
  context_.submit_lower_bound(bound_);
  return work;
}

double GuidedSearch::sample() {
  best_.assign(context_.best_sites());
  double work = walkers_.run([&](int walker) {
    return round_and_descend(program_.primal(), samples_[walker], walkers_.context(walker),
                             with_swaps_);
  });
  for (const Neighbourhood& sample : samples_) {
    best_.assign(recombine(context_.index(), best_, sample));
    work += work_model::recombining_per_item *
            (context_.index().sites() + context_.index().customers());
  }
  context_.count_evaluations(walkers_.count());
  if (best_.cost() < context_.best_cost()) work += descend(best_, context_, with_swaps_);
  return work;
}

}  // namespace uflab

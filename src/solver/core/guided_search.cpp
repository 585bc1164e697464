#include "solver/core/guided_search.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "solver/core/services.hpp"
#include "solver/work_model.hpp"

namespace uflab {

bool is_tight(Cost cost, Cost bound, Cost least_service_cost) {
  constexpr double tight_gap = 0.02;
  return static_cast<double>(cost - bound) <
         tight_gap * static_cast<double>(1 + cost - least_service_cost);
}

void seed_run(const CostView& view, RunContext& context) {
  seed_solution(view, context.random(), team_of(context), [&](const Service& service) {
    context.count_evaluations(1);
    context.submit(service.open_sites, service.cost);
  });
}

GuidedSearch::GuidedSearch(const CostView& view, RunContext& context, int batch, bool with_swaps)
    : view_(view),
      context_(context),
      team_(team_of(context)),
      batch_(batch),
      with_swaps_(with_swaps),
      best_(view.serve(context.best_sites(), team_)),
      program_(view, best_, team_),
      bound_(view.least_service_cost()) {
  context.submit_lower_bound(bound_);
}

bool GuidedSearch::is_tight() const {
  return uflab::is_tight(context_.best_cost(), bound_, view_.least_service_cost());
}

double GuidedSearch::run(double work) {
  double done = 0;
  while (done < work && !team_.should_stop()) {
    if (sampling_credit_ > 0) {
      const double sampling = sample();
      sampling_credit_ -= sampling;
      done += sampling;
      continue;
    }
    const double raising = raise_bound();
    done += raising;
    // The first round only prices the first multipliers.
    if (rounds_ > 1) sampling_credit_ += raising / bound_share();
  }
  return done;
}

// The bound gets this many times the work of sampling.
double GuidedSearch::bound_share() const {
  if (!is_settled()) return 2;
  return has_stalled() ? 0.1 : 1;
}

double GuidedSearch::raise_bound() {
  // A gain is real if it closes this share of the gap.
  constexpr double least_gain = 0.02;
  const double work = program_.improve();
  if (team_.should_stop()) return work;
  context_.count_evaluations(1);
  is_sampler_stale_ = true;
  ++rounds_;
  if (!program_.best()) return work;
  ++idle_rounds_;
  const double value = program_.best()->value();
  const auto best = static_cast<double>(std::min(context_.best_cost(), view_.terms().forbidden));
  if ((value <= 0 && rounds_ < 40) || value - milestone_ > least_gain * (best - milestone_)) {
    milestone_ = value;
    idle_rounds_ = 0;
  }
  bound_ = std::max(bound_, program_.best()->bound());
  context_.submit_lower_bound(bound_);
  return work;
}

double GuidedSearch::prepare_sampler() {
  if (context_.best_cost() < best_.cost) {
    best_ = view_.serve(context_.best_sites(), team_);
    is_sampler_stale_ = true;
  }
  if (!is_sampler_stale_) return 0;
  sampler_.reset();
  // As a run goes on, it looks among less promising sites too.
  const auto per_open_site = std::min(4 + methods_.slow_draws() / 10, 16);
  Core core =
      program_.core_around(best_, static_cast<int>(50 + per_open_site * best_.open_sites.size()));
  if (team_.should_stop()) return 0;
  const double work = 2 * work_model::core_linking(core.link_count, core.size(), view_.tiles());
  sampler_ = std::make_unique<Sampler>(std::move(core), program_, with_swaps_);
  is_sampler_stale_ = false;
  return work;
}

// A method's draws grow longer, but slowly, since one that a time limit cuts off is lost.
Sampler::Sample GuidedSearch::draw(const Method& method, Random& random) const {
  const Team alone = team_.alone();
  const double patience = std::sqrt(1 + 0.5 * method.draws);
  if (method.start == Method::Start::incumbent) {
    const auto sweeps = static_cast<int>(50 * patience);
    return sampler_->anneal(best_.open_sites, {method.heat, sweeps}, random, alone);
  }
  const bool dives = method.start == Method::Start::dive;
  const auto steps = static_cast<int>(12 * std::sqrt(patience));
  const Sampler::Sample start =
      dives ? sampler_->dive(best_.open_sites, steps, method.patch, random, alone)
            : sampler_->round(best_.open_sites, random);
  Sampler::Sample sample =
      sampler_->anneal(start.open_sites, {method.heat, dives ? 15 : 10}, random, alone);
  sample.work += start.work;
  return sample;
}

double GuidedSearch::sample() {
  const double preparing = prepare_sampler();
  if (team_.should_stop()) return preparing;
  // The slower methods are of little use until the linear program has taken shape.
  has_shape_ |= idle_rounds_ >= 2 || rounds_ >= 40;
  Method& method = has_shape_ ? methods_.next() : methods_.quickest();
  // While each sample still finds much, it is better to start the next from what it has found.
  const int batch = std::min(batch_, 2 << std::min(methods_.slow_draws() / 15, 2));
  ++batches_;
  std::vector<Service> services(batch);
  std::vector<double> works(batch, taking_in_work());
  team_.run(batch, [&](int k, int /*thread*/) {
    Random random = context_.random().substream(batches_, k);
    Sampler::Sample sample = draw(method, random);
    works[k] += sample.work;
    services[k] = view_.serve(std::move(sample.open_sites), team_.alone());
  });
  if (team_.should_stop()) return preparing;

  const Cost before = best_.cost;
  for (Service& service : services) take_in(std::move(service));
  context_.count_evaluations(batch);
  context_.submit(best_.open_sites, best_.cost);
  const double work = std::accumulate(works.begin(), works.end(), 0.0);
  methods_.note(
      method, work,
      static_cast<double>(before - best_.cost) / static_cast<double>(1 + before - bound_));
  return preparing + work;
}

void GuidedSearch::take_in(Service other) {
  if (other.cost < best_.cost) std::swap(other, best_);
  if (other.open_sites == best_.open_sites) return;
  std::vector<int> sites = recombine(view_, best_, other);
  if (sites != best_.open_sites) best_ = view_.serve(std::move(sites), team_);
}

// A new solution is costed, its recombination is too, and so is a new best by the run.
double GuidedSearch::taking_in_work() const {
  return 3 * work_model::serving(view_.customers(), std::ssize(best_.open_sites));
}

}  // namespace uflab

#include "solver/bounds/bound_ladder.hpp"

#include <algorithm>
#include <utility>

namespace uflab {
namespace {

// The first rung's share of the gap. Later ones aim at a few times the work of the one before.
constexpr double first_rise = 0.2;
constexpr double least_growth = 2;
constexpr double most_growth = 4;

// Prices are stale once the linear program has closed this share of their gap.
constexpr double stale_share = 0.05;

// Only a few times the open sites stay free, which favours the dense bound more than at a root.
TreeSettings settings_for(const RunContext& context) {
  const auto open = std::ssize(context.best_sites());
  const bool few_open = open * open <= 20 * std::int64_t{context.index().sites()};
  return {.node_steps = 300, .bounding = few_open ? Bounding::dense : Bounding::quickest};
}

}  // namespace

BoundLadder::BoundLadder(RunContext& context, const LinearProgram& program)
    : context_(context),
      program_(program),
      tree_(context.index(), settings_for(context)),
      should_stop_([&context] { return context.should_stop(); }) {
  adopt_program();
}

void BoundLadder::adopt_program() {
  const Cost best = context_.best_cost();
  adopted_value_ = program_.value();
  bound_ = std::max(
      bound_, tree_.adopt_root(program_.prices(), program_.openness(), best, context_.threads()));
  rise_ = first_rise * static_cast<double>(best - bound_);
  rung_work_ = earlier_rung_work_ = 0;
  next_rung();
}

double BoundLadder::run(double work) {
  const double gap = static_cast<double>(context_.best_cost()) - adopted_value_;
  if (program_.value() > adopted_value_ + std::max(1.0, stale_share * gap)) adopt_program();
  double done = 0;
  while (done < work && !context_.should_stop()) {
    target_ = std::min(target_, context_.best_cost());
    const Effort effort = tree_.advance(target_, should_stop_);
    context_.count_evaluations(effort.steps);
    done += effort.work + node_work;
    rung_work_ += effort.work + node_work;
    const Explored& progress = tree_.progress();
    context_.submit(progress.best_sites, progress.best_cost);
    if (!tree_.is_exhausted()) continue;

    bound_ = std::min(target_, progress.best_cost);
    context_.submit_lower_bound(bound_);
    if (rung_work_ < least_growth * earlier_rung_work_) rise_ *= 1.3;
    if (rung_work_ > most_growth * earlier_rung_work_ && earlier_rung_work_ > 0) rise_ /= 2;
    earlier_rung_work_ = std::exchange(rung_work_, 0);
    next_rung();
  }
  return done;
}

void BoundLadder::next_rung() {
  const auto gap = static_cast<double>(context_.best_cost() - bound_);
  target_ = bound_ + 1 + static_cast<Cost>(std::min(rise_, gap));
  tree_.start({});
}

}  // namespace uflab

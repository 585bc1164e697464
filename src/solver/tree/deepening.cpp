#include "solver/tree/deepening.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace uflab {
namespace {

// The first pass covers this share of the gap. Each later one aims at two to four times the work of
// the one before, so that the earlier passes add little to the total.
constexpr double first_increment = 0.2;
constexpr double least_growth = 2;
constexpr double most_growth = 4;

// The passes start afresh once the linear program has closed this share of the root's gap.
constexpr double stale_share = 0.05;

// A reduction's matrix and its index take up to about 100 MB.
constexpr double most_reduced_costs = 4e6;

TreeSettings deepening_settings(const Reduction& reduction) {
  double open = 0;
  for (const double share : reduction.root().primal) open += share;
  const bool few_open = open * open <= static_cast<double>(work_model::dense_open_squared_per_site *
                                                           reduction.index().sites());
  return {.node_steps = 300, .bounding = few_open ? Bounding::dense : Bounding::quickest};
}

}  // namespace

Deepening::Deepening(RunContext& context, const CostView& view, const LinearProgram& program)
    : context_(context),
      view_(view),
      program_(program),
      should_stop_([&context] { return context.should_stop(); }) {}

double Deepening::run(double work) {
  const double value = program_.best()->value();
  const auto best = static_cast<double>(context_.best_cost());
  if (std::isinf(adopted_value_) ||
      value > adopted_value_ + std::max(1.0, stale_share * (best - adopted_value_))) {
    adopted_value_ = value;
    proven_bound_ = std::max(proven_bound_, program_.best()->bound());
    cutoff_increment_ = first_increment * (best - static_cast<double>(proven_bound_));
    pass_work_ = previous_pass_work_ = 0;
    tree_.reset();
  }
  double done = 0;
  while (done < work && !context_.should_stop()) done += tree_ ? advance() : start_pass();
  return done;
}

double Deepening::progress() const {
  const Cost root = program_.best()->bound();
  const Cost most = std::min(context_.best_cost(), view_.terms().forbidden);
  return static_cast<double>(std::max<Cost>(1, 1 + proven_bound_ - root)) /
         static_cast<double>(std::max<Cost>(1, most - root));
}

double Deepening::start_pass() {
  const Cost most = std::min(context_.best_cost(), view_.terms().forbidden);
  proven_bound_ = std::max(proven_bound_, program_.best()->bound());
  cutoff_ = std::min(most, proven_bound_ + 1 + static_cast<Cost>(cutoff_increment_));
  reduction_.reset();
  reduction_ = Reduction::make(view_, *program_.best(), program_.primal(), cutoff_,
                               most_reduced_costs, Team(context_.threads()));
  const double work = 2 * work_model::serving(view_.customers(), view_.sites());
  if (!reduction_) {
    cutoff_increment_ /= 4;
    return work;
  }
  if (reduction_->is_decided()) {
    offer({});
    finish_pass();
    return work;
  }
  const CostIndex& index = reduction_->index();
  tree_.emplace(index, deepening_settings(*reduction_));
  tree_->adopt_root(reduction_->root(), cutoff_ - reduction_->offset(), context_.threads());
  tree_->start({});
  offered_cost_ = infinite_cost;
  return work + work_model::indexing_per_cost * index.sites() * index.customers();
}

double Deepening::advance() {
  cutoff_ = std::min(cutoff_, context_.best_cost());
  const Effort effort = tree_->advance(cutoff_ - reduction_->offset(), should_stop_);
  const double work = effort.work + work_model::node;
  pass_work_ += work;
  context_.count_evaluations(effort.steps);
  const Explored& progress = tree_->progress();
  if (progress.best_cost < std::exchange(offered_cost_, progress.best_cost))
    offer(progress.best_sites);
  if (tree_->is_exhausted()) finish_pass();
  return work;
}

void Deepening::offer(std::span<const int> sites) {
  const std::vector<int> solution = reduction_->solution(sites);
  const Cost cost = view_.cost(solution, context_.threads());
  cutoff_ = std::min(cutoff_, cost);
  context_.submit(solution, cost);
}

// Nothing that has been pruned beats the cutoff, which has come down to any solution found.
void Deepening::finish_pass() {
  tree_.reset();
  proven_bound_ = cutoff_;
  context_.submit_lower_bound(proven_bound_);
  if (pass_work_ <= least_growth * previous_pass_work_)
    cutoff_increment_ = std::max(1.0, 1.3 * cutoff_increment_);
  if (pass_work_ > most_growth * previous_pass_work_ && previous_pass_work_ > 0)
    cutoff_increment_ /= 2;
  previous_pass_work_ = std::exchange(pass_work_, 0);
}

}  // namespace uflab

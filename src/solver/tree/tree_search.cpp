#include "solver/tree/tree_search.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solver/search/local_search.hpp"

namespace uflab {
namespace {

constexpr int most_steps_between_samples = 100;
constexpr int nodes_between_samples = 8;

// The first pass covers this share of the gap. Each later one aims at two to four times the work of
// the one before, so that the earlier passes add little to the total.
constexpr double first_increment = 0.2;
constexpr double least_growth = 2;
constexpr double most_growth = 4;

// The passes start afresh once the linear program has closed this share of the root's gap.
constexpr double stale_share = 0.05;

TreeSettings deepening_settings(const RunContext& context) {
  const auto open = std::ssize(context.best_sites());
  const bool few_open =
      open * open <= work_model::dense_open_squared_per_site * context.index().sites();
  return {.node_steps = 300, .bounding = few_open ? Bounding::dense : Bounding::quickest};
}

}  // namespace

TreeSearch::TreeSearch(RunContext& context, const TreeSettings& settings, bool local_search)
    : context_(context),
      tree_(context.index(), settings),
      should_stop_([&context] { return context.should_stop(); }) {
  if (local_search) solution_.emplace(context.index(), context.best_sites());
  tree_.start({});
}

TreeSearch::TreeSearch(RunContext& context, const LinearProgram& program)
    : TreeSearch(context, deepening_settings(context)) {
  program_ = &program;
  adopt_program();
}

double TreeSearch::run(double work) {
  if (is_deepening()) {
    const double gap = static_cast<double>(context_.best_cost()) - adopted_value_;
    if (program_->value() > adopted_value_ + std::max(1.0, stale_share * gap)) adopt_program();
  }
  double done = 0;
  while (done < work && !tree_.is_exhausted() && !context_.should_stop()) done += advance();
  return done;
}

double TreeSearch::advance() {
  const bool at_node = tree_.has_solved_root();
  cutoff_ = std::min(cutoff_, context_.best_cost());
  const Effort effort = tree_.advance(cutoff_, should_stop_);
  const double work = effort.work + work_model::node;
  if (at_node) tree_work_ += work;
  context_.count_evaluations(effort.steps);
  const Explored& progress = tree_.progress();
  context_.submit(progress.best_sites, progress.best_cost);
  if (is_deepening() && !tree_.is_exhausted()) return work;

  // Nothing that has been pruned beats both the cutoff and the tree's best solution.
  proven_bound_ = std::min({tree_.bound(), progress.best_cost, cutoff_});
  context_.submit_lower_bound(proven_bound_);
  if (is_deepening()) finish_pass();
  return work + sample(effort.relaxation);
}

double TreeSearch::sample(const Relaxation* relaxation) {
  if (!solution_ || relaxation == nullptr || context_.should_stop()) return 0;
  ++relaxations_;
  if (tree_.has_solved_root()) {
    if (relaxations_ % nodes_between_samples != 0) return 0;
  } else {
    if (relaxations_ < next_root_sample_) return 0;
    next_root_sample_ += std::min<std::int64_t>(next_root_sample_, most_steps_between_samples);
  }
  return round_and_descend(relaxation->primal(), *solution_, context_, true);
}

double TreeSearch::work_left() const {
  const double left = tree_.share_left();
  return left < 1 - 1e-9 ? tree_work_ * left / (1 - left) : HUGE_VAL;
}

void TreeSearch::adopt_program() {
  const Cost best = context_.best_cost();
  adopted_value_ = program_->value();
  proven_bound_ = std::max(proven_bound_, tree_.adopt_root(*program_, best, context_.threads()));
  cutoff_increment_ = first_increment * static_cast<double>(best - proven_bound_);
  tree_work_ = previous_tree_work_ = 0;
  start_pass();
}

void TreeSearch::finish_pass() {
  if (tree_work_ < least_growth * previous_tree_work_) cutoff_increment_ *= 1.3;
  if (tree_work_ > most_growth * previous_tree_work_ && previous_tree_work_ > 0)
    cutoff_increment_ /= 2;
  previous_tree_work_ = std::exchange(tree_work_, 0);
  start_pass();
}

void TreeSearch::start_pass() {
  const auto gap = static_cast<double>(context_.best_cost() - proven_bound_);
  cutoff_ = proven_bound_ + 1 + static_cast<Cost>(std::min(cutoff_increment_, gap));
  tree_.start({});
}

}  // namespace uflab

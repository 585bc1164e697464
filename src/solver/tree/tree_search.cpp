#include "solver/tree/tree_search.hpp"

#include <algorithm>
#include <cmath>

namespace uflab {

TreeSearch::TreeSearch(RunContext& context, const TreeSettings& settings)
    : context_(context),
      tree_(context.index(), settings),
      should_stop_([&context] { return context.should_stop(); }) {
  tree_.start({});
}

double TreeSearch::run(double work) {
  double done = 0;
  while (done < work && !tree_.is_exhausted() && !context_.should_stop()) done += advance();
  return done;
}

double TreeSearch::advance() {
  const bool at_node = tree_.has_solved_root();
  const Cost cutoff = std::min(context_.best_cost(), context_.index().forbidden_cost());
  const Effort effort = tree_.advance(cutoff, should_stop_);
  const double work = effort.work + work_model::node;
  if (at_node) tree_work_ += work;
  context_.count_evaluations(effort.steps);
  const Explored& progress = tree_.progress();
  context_.submit(progress.best_sites, progress.best_cost);
  // Nothing that has been pruned beats both the cutoff and the tree's best solution.
  context_.submit_lower_bound(std::min({tree_.bound(), progress.best_cost, cutoff}));
  return work;
}

double TreeSearch::work_left() const {
  const double left = tree_.share_left();
  return left < 1 - 1e-9 ? tree_work_ * left / (1 - left) : HUGE_VAL;
}

}  // namespace uflab

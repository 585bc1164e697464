#include "solver/tree/tree_search.hpp"

#include <algorithm>
#include <limits>

#include "solver/search/guided_search.hpp"

namespace uflab {
namespace {

constexpr int most_steps_between_samples = 100;
constexpr int nodes_between_samples = 8;

}  // namespace

TreeSearch::TreeSearch(RunContext& context, const TreeSettings& settings, bool local_search)
    : context_(context),
      tree_(context.index(), settings),
      should_stop_([&context] { return context.should_stop(); }) {
  if (local_search) solution_.emplace(context.index(), context.best_sites());
  tree_.start({});
}

double TreeSearch::run(double work) {
  double done = 0;
  while (done < work && !tree_.is_exhausted() && !context_.should_stop()) done += advance();
  return done;
}

double TreeSearch::advance() {
  const bool at_node = tree_.is_rooted();
  const Effort effort = tree_.advance(context_.best_cost(), should_stop_);
  context_.count_evaluations(effort.steps);
  const Explored& progress = tree_.progress();
  context_.submit(progress.best_sites, progress.best_cost);
  // What has been discarded is no better than the best solution.
  context_.submit_lower_bound(std::min({tree_.bound(), progress.best_cost, context_.best_cost()}));
  if (at_node) node_work_ += effort.work + node_work;
  return effort.work + node_work + sample();
}

double TreeSearch::sample() {
  const Relaxation* relaxation = tree_.last_relaxation();
  if (!solution_ || relaxation == nullptr || context_.should_stop()) return 0;
  ++relaxations_;
  if (tree_.is_rooted()) {
    if (relaxations_ % nodes_between_samples != 0) return 0;
  } else {
    if (relaxations_ < next_root_sample_) return 0;
    next_root_sample_ += std::min<std::int64_t>(next_root_sample_, most_steps_between_samples);
  }
  return sample_and_descend(*relaxation, *solution_, context_, true);
}

double TreeSearch::work_left() const {
  const double left = tree_.share_left();
  if (left == 0) return 0;
  return left < 1 - 1e-9 ? node_work_ * left / (1 - left) : std::numeric_limits<double>::infinity();
}

}  // namespace uflab

// Branch and bound, beside the searches of `hybrid`, which find it a good solution early.

#include <optional>

#include "solver/search/cover_search.hpp"
#include "solver/search/descent.hpp"
#include "solver/search/guided_search.hpp"
#include "solver/search/tabu_walk.hpp"
#include "solver/tree/tree_search.hpp"

namespace uflab {
namespace {

// The searches get as much work as the tree until each has had this much, and then ever less:
// the geometric mean of this and the tree's work.
constexpr double even_work = 5e6;
constexpr double work_per_turn = 1e5;

// Nodes differ a hundredfold in their work, and the quicker they are, the more a proof needs. So an
// iteration is this much work, or one node if that is more.
constexpr double work_per_iteration = 3e5;

class Heuristics {
 public:
  /// The root's `bound` tells which search suits the instance.
  Heuristics(RunContext& context, Cost bound) : walkers_(context, 1) {
    const Neighbourhood start(context.index(), context.best_sites());
    if (GuidedSearch::suits(context, bound)) {
      guided_.emplace(context, walkers_, start, true);
    } else if (CoverSearch::suits(context)) {
      cover_.emplace(context);
    } else {
      walk_.emplace(context, start);
    }
  }

  void keep_up_with(double tree_work) {
    if (work_ > tree_work || work_ * work_ > even_work * tree_work) return;
    if (guided_) work_ += guided_->run(work_per_turn);
    if (cover_) work_ += cover_->run(work_per_turn);
    if (walk_) work_ += walk_->run(work_per_turn);
  }

 private:
  Walkers walkers_;
  std::optional<GuidedSearch> guided_;
  std::optional<CoverSearch> cover_;
  std::optional<TabuWalk> walk_;
  double work_ = 0;
};

void search(const Instance& /*instance*/, const Parameters& parameters, RunContext& context) {
  const bool local_search = parameters.flag("local_search");
  first_solution(context);
  TreeSearch tree(context, tree_settings(parameters), local_search);
  std::optional<Heuristics> heuristics;
  double tree_work = 0;
  while (context.next_iteration()) {
    // The first is the root alone.
    const double end = tree.is_rooted() ? tree_work + work_per_iteration : 0;
    while (!tree.is_rooted() && !context.should_stop()) tree_work += tree.run(1);
    do {
      tree_work += tree.run(1);
      if (!local_search || context.should_stop()) continue;
      if (!heuristics) heuristics.emplace(context, tree.bound());
      heuristics->keep_up_with(tree_work);
    } while (tree_work < end && !context.should_stop());
  }
}

}  // namespace

Algorithm exact_algorithm() {
  std::vector<Parameter> parameters = tree_parameters();
  parameters.push_back(
      Parameter::flag("local_search", true, "search beside the tree, for good solutions early"));
  return {.name = "exact",
          .help = "Branch and bound, which proves optimality. An iteration is one or more nodes.",
          .parameters = std::move(parameters),
          .search = search,
          .default_iterations = 100'000,
          .revision = "uflab 2",
          .workload = [](const Parameters& /*parameters*/, double sites, double customers) {
            return Workload{1e-13 * sites * sites * customers, 10};
          }};
}

}  // namespace uflab

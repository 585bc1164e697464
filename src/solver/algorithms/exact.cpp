// Branch and bound, beside the searches of `hybrid`, which find it a good solution early.

#include <memory>
#include <optional>

#include "solver/core/guided_search.hpp"
#include "solver/search/local_search.hpp"
#include "solver/tree/tree_search.hpp"

namespace uflab {
namespace {

// The heuristic gets as much work as the tree until each has had this much. After that, its total
// is the geometric mean of this and the tree's work.
constexpr double even_work = 5e6;
constexpr double work_per_turn = 1e5;

// Nodes differ a hundredfold in their work, and the quicker they are, the more a proof needs. So an
// iteration is this much work, or one node if that is more.
constexpr double tree_work_per_iteration = 3e5;

// The root's steps need a good solution to aim at, which the guided search soon finds unless the
// relaxation is loose. With a count, there is no other search.
void warm_up(GuidedSearch& guided, RunContext& context) {
  while (!guided.is_settled() && (context.index().has_count() || !guided.is_loose()) &&
         !context.should_stop())
    guided.run(work_per_turn);
}

// The root's `bound` tells which search suits the instance.
Search choose_heuristic(GuidedSearch& guided, RunContext& context, Cost bound) {
  const CostIndex& index = context.index();
  if (index.has_count() || is_tight(context.best_cost(), bound, index.least_service_cost()))
    return std::bind_front(&GuidedSearch::run, &guided);
  const Neighbourhood start(index, context.best_sites());
  return cover_search_suits(context) ? cover_search(context) : tabu_walk(context, start);
}

void exact_search(const Instance& /*instance*/, const Parameters& parameters, RunContext& context) {
  const std::unique_ptr<CostView> view = make_matrix_view(context.index());
  if (view->has_count()) {
    seed_run(*view, context);
  } else {
    first_solution(context);
  }
  std::optional<GuidedSearch> guided;
  Search heuristic;
  TreeSearch proof(context, tree_settings(parameters));
  const Tree& tree = proof.tree();
  double tree_work = 0;
  double heuristic_work = 0;
  while (context.next_iteration()) {
    if (!guided && parameters.flag("local_search"))
      warm_up(guided.emplace(*view, context, 1, true), context);
    // The first iteration ends with the root.
    const double end = tree.has_solved_root() ? tree_work + tree_work_per_iteration : 0;
    while (!tree.has_solved_root() && !context.should_stop()) tree_work += proof.run(1);
    do {
      tree_work += proof.run(1);
      if (!guided || context.should_stop()) continue;
      if (!heuristic) heuristic = choose_heuristic(*guided, context, tree.bound());
      if (heuristic_work <= tree_work && heuristic_work * heuristic_work <= even_work * tree_work)
        heuristic_work += heuristic(work_per_turn);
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
          .search = exact_search,
          .default_iterations = 100'000,
          .revision = "uflab 3",
          .workload = [](const Parameters& /*parameters*/, double sites, double customers) {
            return Workload{work_model::exact_seconds_per_site_and_cost * sites * sites * customers,
                            10};
          }};
}

}  // namespace uflab

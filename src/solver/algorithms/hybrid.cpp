// Three searches and a proof share a run, each for the kind of instance that it suits. Their shares
// follow the instance's numbers, how tight the lower bound turns out to be, and the size of the
// tree.

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>

#include "solver/algorithms/built_in.hpp"
#include "solver/core/guided_search.hpp"
#include "solver/search/local_search.hpp"
#include "solver/search/walkers.hpp"
#include "solver/tree/deepening.hpp"
#include "solver/tree/tree_search.hpp"

namespace uflab {
namespace {

constexpr double work_per_iteration = 2e5;

// The part that has been charged least takes the next turn, so work is in proportion to the shares.
struct Part {
  Search run;
  std::function<double()> share;
  /// The part's work so far, each turn divided by its share at the time.
  double charged = 0;
};

double guided_share(const GuidedSearch& guided) {
  if (guided.is_tight()) return 5;
  return guided.is_settled() ? 0.1 : 3;
}

// On a large instance a proof may never end. If the relaxation is tight there, the proof uses
// iterative deepening, which raises the bound on the way. Elsewhere it is one tree, on the matrix.
class Proof {
 public:
  Proof(RunContext& context, GuidedSearch& guided, bool is_large, bool has_matrix)
      : context_(context), guided_(guided), is_large_(is_large), has_matrix_(has_matrix) {}

  double run(double work) {
    if (tree_) return tree_->run(work);
    if (deepening_) return deepening_->run(work);
    if (is_large_ && !guided_.has_stalled()) return guided_.run(work);
    if (!has_matrix_ || (is_large_ && guided_.is_tight()))
      return deepening_.emplace(context_, guided_.view(), guided_.program()).run(work);
    return tree_.emplace(context_).run(work);
  }

  /// The proof gets this many times the work of all the searches together.
  double share(double work_so_far, double work_at_best) const {
    // Deepening gets more the nearer it is to a proof, and more again once the last quarter of the
    // work has found no better solution.
    if (deepening_) {
      return std::clamp(4 * deepening_->progress(), 0.05, 1.0) *
             (work_at_best < 0.75 * work_so_far ? 2 : 0.5);
    }
    if (!tree_ || std::isinf(tree_->work_left())) return 0.2;
    // A run doesn't know its budget, so it guesses that this many times its work so far is left.
    constexpr double horizon = 20;
    return tree_->work_left() < horizon * work_so_far ? 4 : 0.1;
  }

 private:
  RunContext& context_;
  GuidedSearch& guided_;
  bool is_large_;
  bool has_matrix_;
  std::optional<TreeSearch> tree_;
  std::optional<Deepening> deepening_;
};

// The count depends on the instance alone, so that the number of threads doesn't change a run.
int walker_count(double sites, double customers) {
  const double costs = sites * customers;
  return costs < 2e5 ? 1 : costs < 2e6 ? 4 : 8;
}

Part in_every_walker(Walkers& walkers, double share,
                     const std::function<Search(RunContext&)>& make) {
  auto run = [&walkers, make,
              searches = std::vector<Search>(walkers.count())](double work) mutable {
    return walkers.run([&](int walker) {
      // The thread that uses a search also makes it, so that two walkers share no cache line.
      if (!searches[walker]) searches[walker] = make(walkers.context(walker));
      return searches[walker](work);
    });
  };
  return {run, [share] { return share; }};
}

void search(const CostView& view, bool has_matrix, const Parameters& parameters,
            RunContext& context) {
  const int count = walker_count(view.sites(), view.customers());
  // The tabu walk and the cover search flip sites in the matrix, so they can't keep to a count.
  const bool flips = has_matrix && !view.has_count();
  std::optional<Neighbourhood> start;
  if (flips) start.emplace(first_solution(context));
  if (!flips) seed_run(view, context);
  Walkers walkers(context, flips ? count : 1);
  std::optional<GuidedSearch> guided;
  std::vector<Part> parts;
  if (flips && parameters.flag("tabu"))
    parts.push_back(
        in_every_walker(walkers, 1, [&](RunContext& own) { return tabu_walk(own, *start); }));
  if (parameters.flag("relaxation")) {
    guided.emplace(view, context, count, parameters.flag("swaps"));
    parts.push_back({[&](double work) { return guided->run(work); },
                     [&] { return flips ? guided_share(*guided) : 1; }});
  }
  if (flips && parameters.flag("cover") && cover_search_suits(context))
    parts.push_back(in_every_walker(walkers, 6, cover_search));
  std::optional<Proof> proof;
  double work_so_far = 0;
  double work_at_best = 0;
  if (guided && parameters.flag("proof")) {
    proof.emplace(context, *guided, count > 1 || !has_matrix, has_matrix);
    const auto share = [&, searches = parts.size()] {
      double others = 0;
      for (std::size_t k = 0; k < searches; ++k) others += parts[k].share();
      return proof->share(work_so_far, work_at_best) * others;
    };
    // The proof starts once the searches have done about as much work as its root takes.
    parts.push_back({[&](double work) { return proof->run(work * count); }, share,
                     work_model::root(view.sites(), view.customers())});
  }
  while (!parts.empty() && context.next_iteration()) {
    Part& part = *std::ranges::min_element(parts, {}, &Part::charged);
    const Cost best = context.best_cost();
    const double work = part.run(work_per_iteration);
    work_so_far += work;
    if (context.best_cost() < best) work_at_best = work_so_far;
    part.charged += work / part.share();
  }
}

void hybrid_search(const Instance& /*instance*/, const Parameters& parameters,
                   RunContext& context) {
  search(*make_matrix_view(context.index()), true, parameters, context);
}

}  // namespace

void hybrid_without_matrix(const CostView& view, const Parameters& parameters,
                           RunContext& context) {
  search(view, false, parameters, context);
}

Algorithm hybrid_algorithm() {
  return {
      .name = "hybrid",
      .help =
          "Our best heuristic: three searches and a proof take turns. An iteration is one turn.",
      .parameters = {Parameter::flag("tabu", true, "use the tabu walk"),
                     Parameter::flag("relaxation", true,
                                     "use Lagrangian rounding, which also gives a lower bound"),
                     Parameter::flag("swaps", true,
                                     "improve rounded solutions by swaps as well as flips"),
                     Parameter::flag("cover", true, "use the weighted cover search where it suits"),
                     Parameter::flag("proof", true,
                                     "with the relaxation, go on to branch and bound")},
      .search = hybrid_search,
      .default_iterations = 3000,
      .revision = "uflab 3",
      .workload = [](const Parameters& /*parameters*/, double sites, double customers) {
        const int walkers = walker_count(sites, customers);
        const double work = std::max(work_per_iteration * walkers,
                                     work_model::hybrid_turn_per_customer * customers);
        return Workload{work_model::hybrid_seconds_per_work * work, 200 * sites * walkers, walkers};
      }};
}

}  // namespace uflab

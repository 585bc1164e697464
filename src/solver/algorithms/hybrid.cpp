// Three searches and a proof share a run, each for the kind of instance that it suits. Their shares
// follow the instance's numbers, how tight the lower bound turns out to be, and the size of the
// tree.

#include <algorithm>
#include <cmath>
#include <functional>
#include <memory>
#include <optional>

#include "solver/algorithms/built_in.hpp"
#include "solver/core/guided_search.hpp"
#include "solver/search/local_search.hpp"
#include "solver/search/walkers.hpp"
#include "solver/tree/deepening.hpp"
#include "solver/tree/tree_search.hpp"

namespace uflab {
namespace {

// The first turns are short, so that the part which suits a small instance soon gets one.
constexpr double first_turn = 4e4;
constexpr double work_per_iteration = 2e5;

// The part that has been charged least takes the next turn, so work is in proportion to the shares.
struct Part {
  Search run;
  std::function<double()> share;
  /// The part's work so far, each turn divided by its share at the time.
  double charged = 0;
};

double guided_share(const GuidedSearch& guided, bool is_cover) {
  if (guided.is_tight()) return 5;
  if (guided.is_settled()) return 0.1;
  return is_cover || guided.is_loose() ? 0.2 : 3;
}

// The count depends on the instance alone, so that the number of threads doesn't change a run.
int walker_count(double sites, double customers) {
  const double costs = sites * customers;
  return costs < 2e5 ? 1 : costs < 2e6 ? 4 : 8;
}

/// The costs of a run, and its guided search. Both are made on first use, which on a small instance
/// often never comes.
class Guide {
 public:
  /// Without a `view`, the run has a matrix.
  Guide(RunContext& context, const CostView* view, bool with_swaps)
      : has_matrix(view == nullptr),
        sites(has_matrix ? context.index().sites() : view->sites()),
        customers(has_matrix ? context.index().customers() : view->customers()),
        walkers(walker_count(sites, customers)),
        context_(context),
        view_(view),
        with_swaps_(with_swaps) {}

  const CostView& view() {
    if (view_ == nullptr) view_ = (matrix_view_ = make_matrix_view(context_.index())).get();
    return *view_;
  }
  GuidedSearch& search() {
    return search_ ? *search_ : search_.emplace(view(), context_, walkers, with_swaps_);
  }

  const bool has_matrix;
  const int sites;
  const int customers;
  const int walkers;

 private:
  RunContext& context_;
  const CostView* view_;
  bool with_swaps_;
  std::unique_ptr<CostView> matrix_view_;
  std::optional<GuidedSearch> search_;
};

// On a large instance a proof may never end. If the relaxation is tight there, the proof uses
// iterative deepening, which raises the bound on the way. Elsewhere it is one tree, on the matrix.
class Proof {
 public:
  Proof(RunContext& context, Guide& guide) : context_(context), guide_(guide) {}

  double run(double work) {
    if (tree_) return tree_->run(work);
    if (deepening_) return deepening_->run(work);
    if (guide_.has_matrix && guide_.walkers == 1) return tree_.emplace(context_).run(work);
    GuidedSearch& guided = guide_.search();
    if (!guided.has_stalled()) return guided.run(work);
    if (guide_.has_matrix && !guided.is_tight()) return tree_.emplace(context_).run(work);
    return deepening_.emplace(context_, guide_.view(), guided.program()).run(work);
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
  Guide& guide_;
  std::optional<TreeSearch> tree_;
  std::optional<Deepening> deepening_;
};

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

void search(const CostView* view, const Parameters& parameters, RunContext& context) {
  Guide guide(context, view, parameters.flag("swaps"));
  // The tabu walk and the cover search flip sites in the matrix, so they can't keep to a count.
  const bool flips = guide.has_matrix && !context.index().has_count();
  std::optional<Neighbourhood> start;
  if (flips) start.emplace(first_solution(context));
  if (!flips) seed_run(guide.view(), context);
  const bool is_cover = flips && parameters.flag("cover") && cover_search_suits(context);
  Walkers walkers(context, flips ? guide.walkers : 1);
  std::vector<Part> parts;
  if (is_cover) parts.push_back(in_every_walker(walkers, 6, cover_search));
  if (flips && parameters.flag("tabu"))
    parts.push_back(
        in_every_walker(walkers, 1, [&](RunContext& own) { return tabu_walk(own, *start); }));
  double guided = 3;
  if (parameters.flag("relaxation")) {
    const auto run = [&](double work) {
      const double done = guide.search().run(work);
      guided = flips ? guided_share(guide.search(), is_cover) : 1;
      return done;
    };
    // The cover search often finishes in less time than the linear program's first rounds take.
    const double delay = is_cover ? 2 * work_per_iteration : 0;
    parts.push_back({run, [&] { return guided; }, delay});
  }
  std::optional<Proof> proof;
  double work_so_far = 0;
  double work_at_best = 0;
  if (parameters.flag("relaxation") && parameters.flag("proof")) {
    proof.emplace(context, guide);
    const auto share = [&, searches = parts.size()] {
      double others = 0;
      for (std::size_t k = 0; k < searches; ++k) others += parts[k].share();
      return proof->share(work_so_far, work_at_best) * others;
    };
    // The proof starts once the searches have done about as much work as its root takes.
    parts.push_back({[&](double work) { return proof->run(work * guide.walkers); }, share,
                     work_model::root(guide.sites, guide.customers)});
  }
  while (!parts.empty() && context.next_iteration()) {
    Part& part = *std::ranges::min_element(parts, {}, &Part::charged);
    const Cost best = context.best_cost();
    const double work = part.run(std::clamp(work_so_far / 2, first_turn, work_per_iteration));
    work_so_far += work;
    if (context.best_cost() < best) work_at_best = work_so_far;
    part.charged += work / part.share();
  }
}

void hybrid_search(const Instance& /*instance*/, const Parameters& parameters,
                   RunContext& context) {
  search(nullptr, parameters, context);
}

}  // namespace

void hybrid_without_matrix(const CostView& view, const Parameters& parameters,
                           RunContext& context) {
  search(&view, parameters, context);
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

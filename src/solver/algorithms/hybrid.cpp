// Three searches and a proof share a run, each for the kind of instance that it suits. Their shares
// follow the instance's numbers, how tight the lower bound turns out to be, and the size of the
// tree.

#include <algorithm>
#include <cmath>
#include <functional>
#include <memory>
#include <optional>

#include "solver/bounds/bound_ladder.hpp"
#include "solver/search/cover_search.hpp"
#include "solver/search/descent.hpp"
#include "solver/search/guided_search.hpp"
#include "solver/search/tabu_walk.hpp"
#include "solver/search/walkers.hpp"
#include "solver/tree/tree_search.hpp"

namespace uflab {
namespace {

constexpr double work_per_iteration = 2e5;

struct Part {
  /// Does about that much work, and returns how much it did.
  std::function<double(double)> run;
  std::function<double()> share;
  /// Its work so far, each piece divided by its share at the time.
  double charged = 0;
};

double guided_share(const GuidedSearch& guided) {
  if (guided.is_tight()) return 5;
  return guided.is_settled() ? 0.1 : 3;
}

// On a large instance with a tight relaxation, a proof may never end, so it climbs by rungs that
// each raise the bound. Elsewhere it is one tree.
class Proof {
 public:
  Proof(RunContext& context, GuidedSearch& guided, bool is_large)
      : context_(context), guided_(guided), is_large_(is_large) {}

  double run(double work) {
    if (!tree_ && !ladder_) {
      if (is_large_ && !guided_.has_stalled()) return guided_.run(work);
      if (is_large_ && guided_.is_tight()) {
        ladder_.emplace(context_, guided_.program());
      } else {
        tree_.emplace(context_);
      }
    }
    return ladder_ ? ladder_->run(work) : tree_->run(work);
  }

  /// Beside 1 for all the searches. A run doesn't know its budget, but one that has come this far
  /// is likely to go some way further. The ladder gets more once the searches find nothing new.
  double share(double work_so_far, double work_at_best) const {
    constexpr double reach = 20;
    if (ladder_) return work_at_best < 0.75 * work_so_far ? 2 : 0.5;
    if (!tree_ || std::isinf(tree_->work_left())) return 0.2;
    return tree_->work_left() < reach * work_so_far ? 4 : 0.1;
  }

 private:
  RunContext& context_;
  GuidedSearch& guided_;
  bool is_large_;
  std::optional<TreeSearch> tree_;
  std::optional<BoundLadder> ladder_;
};

// It goes by the instance alone, so that the threads don't change a run.
int walker_count(double sites, double customers) {
  const double costs = sites * customers;
  return costs < 2e5 ? 1 : costs < 2e6 ? 4 : 8;
}

template <typename Search, typename... Arguments>
Part in_every_walker(Walkers& walkers, double share, const Arguments&... arguments) {
  std::vector<std::shared_ptr<Search>> searches(walkers.count());
  auto run = [&walkers, searches, &arguments...](double work) mutable {
    return walkers.run([&](int walker) {
      // Made by the thread that uses it, so that two walkers share no cache line.
      if (!searches[walker])
        searches[walker] = std::make_shared<Search>(walkers.context(walker), arguments...);
      return searches[walker]->run(work);
    });
  };
  return {run, [share] { return share; }};
}

void search(const Instance& instance, const Parameters& parameters, RunContext& context) {
  const Neighbourhood start = first_solution(context);
  Walkers walkers(context, walker_count(instance.sites(), instance.customers()));
  std::optional<GuidedSearch> guided;
  std::vector<Part> parts;
  if (parameters.flag("tabu")) parts.push_back(in_every_walker<TabuWalk>(walkers, 1, start));
  if (parameters.flag("relaxation")) {
    guided.emplace(context, walkers, start, parameters.flag("swaps"));
    parts.push_back(
        {[&](double work) { return guided->run(work); }, [&] { return guided_share(*guided); }});
  }
  if (parameters.flag("cover") && CoverSearch::suits(context))
    parts.push_back(in_every_walker<CoverSearch>(walkers, 6));
  std::optional<Proof> proof;
  double work_so_far = 0;
  double work_at_best = 0;
  if (guided && parameters.flag("proof")) {
    proof.emplace(context, *guided, walkers.count() > 1);
    const auto share = [&, searches = parts.size()] {
      double others = 0;
      for (std::size_t k = 0; k < searches; ++k) others += parts[k].share();
      return proof->share(work_so_far, work_at_best) * others;
    };
    // It starts once the searches have done about as much as its root takes.
    parts.push_back({[&](double work) { return proof->run(work * walkers.count()); }, share,
                     std::min(20.0 * instance.sites() * instance.customers(), 2e7)});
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

}  // namespace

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
      .search = search,
      .default_iterations = 3000,
      .revision = "uflab 2",
      .workload = [](const Parameters& /*parameters*/, double sites, double customers) {
        const int walkers = walker_count(sites, customers);
        return Workload{1.5e-9 * work_per_iteration * walkers, 200 * sites * walkers, walkers};
      }};
}

}  // namespace uflab

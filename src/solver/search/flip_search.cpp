#include <numeric>
#include <optional>
#include <utility>

#include "solver/evaluate/lazy_neighbourhood.hpp"
#include "solver/evaluate/neighbourhood.hpp"
#include "solver/search/particle_kernel.hpp"
#include "solver/search/random_moves.hpp"
#include "solver/search/swarm.hpp"
#include "solver/work_model.hpp"

namespace uflab {
namespace {

class FlipSearch {
 public:
  FlipSearch(const Parameters& parameters, RunContext& context)
      : context_(context),
        swap_kick_(parameters.choice("kick") == "swap"),
        sweep_(parameters.choice("descent") == "sweep"),
        swaps_(parameters.choice("descent") == "swaps"),
        order_(context.index().sites()) {
    std::iota(order_.begin(), order_.end(), 0);
  }

  void operator()(GlobalBest& best) {
    const CostIndex& index = context_.index();
    const auto customers_per_site = index.customers() / std::ssize(best.open_sites);
    if (index.has_byte_ranks() &&
        customers_per_site >= work_model::min_customers_per_site_for_lazy) {
      improve(lazy_ ? *lazy_ : lazy_.emplace(index), best);
    } else {
      improve(table_ ? *table_ : table_.emplace(index, best.open_sites), best);
    }
  }

 private:
  template <typename Solution>
  void improve(Solution& solution, GlobalBest& best) {
    solution.assign(best.open_sites);
    position_ = best.position;
    kick(solution);
    context_.count_evaluations(1);
    context_.submit(solution.open_sites(), solution.cost());
    if (swaps_) {
      descend<true>(solution);
    } else {
      descend<false>(solution);
    }
    if (solution.cost() <= best.cost) best = {position_, solution.open_sites(), solution.cost()};
  }

  template <typename Solution>
  void flip(Solution& solution, int site) {
    position_[site] = flipped_position(position_[site], context_.random().below(2) == 0);
    solution.flip(site);
  }

  template <typename Solution>
  void kick(Solution& solution) {
    Random& random = context_.random();
    const int sites = solution.sites();
    if (sites == 1) return;
    int first = 0;
    int second = 0;
    if (swap_kick_ && solution.open_count() < sites) {
      first = random_closed_site(solution, random);
      second = random_open_site(solution, random);
    } else {
      first = random.below(sites);
      second = (first + 1 + random.below(sites - 1)) % sites;
      if (solution.is_open(first)) std::swap(first, second);  // Open before closing.
    }
    flip(solution, first);
    if (solution.can_flip(second)) flip(solution, second);
  }

  template <bool with_swaps, typename Solution>
  void descend(Solution& solution) {
    Random& random = context_.random();
    const int sites = solution.sites();
    const int max_failures = with_swaps ? 2 * sites : sites;
    if (sweep_) random.shuffle(order_);
    int uncounted = 0;
    for (int failures = 0, next = 0; failures < max_failures;
         next = next + 1 < sites ? next + 1 : 0) {
      const bool swap = with_swaps && random.below(2) == 0 && solution.open_count() < sites;
      const int site = swap     ? random_closed_site(solution, random)
                       : sweep_ ? order_[next]
                                : random.below(sites);
      const int leaving = swap ? random_open_site(solution, random) : -1;
      Cost delta = infinite_cost;
      if (solution.can_flip(site))
        delta = swap ? solution.swap_delta(site, leaving) : solution.flip_delta(site);
      ++uncounted;
      // An equal move is taken but counts as a failure, or ties would never end.
      if (delta >= 0) ++failures;
      if (delta > 0) continue;
      if (delta < 0 && (with_swaps || sweep_)) failures = 0;
      flip(solution, site);
      if (swap) flip(solution, leaving);
      context_.count_evaluations(std::exchange(uncounted, 0));
      context_.submit(solution.open_sites(), solution.cost());
      if (context_.should_stop()) return;
    }
    context_.count_evaluations(uncounted);
  }

  RunContext& context_;
  bool swap_kick_;
  bool sweep_;
  bool swaps_;
  // The two give the same search, and differ only in speed.
  std::optional<Neighbourhood> table_;
  std::optional<LazyNeighbourhood> lazy_;
  AlignedVector<double> position_;
  std::vector<int> order_;
};

}  // namespace

double flipped_position(double position, bool up) {
  const bool open = decodes_open(position);
  const double step = up ? 1 : -1;
  if (decodes_open(position + step) != open) return position + step;
  if (decodes_open(position - step) != open) return position - step;
  return open ? 0.5 : 1.5;  // Rounding has swallowed both steps.
}

SwarmLocalSearch flip_search(const Parameters& parameters, RunContext& context) {
  return FlipSearch(parameters, context);
}

}  // namespace uflab

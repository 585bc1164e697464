#include "solver/search/flip_search.hpp"

#include <numeric>
#include <utility>

#include "solver/search/particle_kernel.hpp"
#include "solver/search/random_moves.hpp"

namespace uflab {
namespace {

// The table pays where a flip touches few customers, or there are many sites to try.
bool lazy_is_quicker(const CostIndex& index, int open_sites) {
  return index.has_byte_ranks() && index.customers() / open_sites >= 40;
}

}  // namespace

double flipped_position(double position, bool up) {
  const bool open = decodes_open(position);
  const double step = up ? 1 : -1;
  if (decodes_open(position + step) != open) return position + step;
  if (decodes_open(position - step) != open) return position - step;
  return open ? 0.5 : 1.5;  // Rounding has swallowed both steps.
}

FlipSearch::FlipSearch(const Parameters& parameters, RunContext& context)
    : context_(context),
      swap_kick_(parameters.choice("kick") == "swap"),
      sweep_(parameters.choice("descent") == "sweep"),
      swaps_(parameters.choice("descent") == "swaps"),
      order_(context.index().sites()) {
  std::iota(order_.begin(), order_.end(), 0);
}

void FlipSearch::improve(GlobalBest& best) {
  const CostIndex& index = context_.index();
  if (lazy_is_quicker(index, static_cast<int>(best.open_sites.size()))) {
    improve(lazy_ ? *lazy_ : lazy_.emplace(index), best);
  } else {
    improve(table_ ? *table_ : table_.emplace(index, best.open_sites), best);
  }
}

template <typename Solution>
void FlipSearch::improve(Solution& solution, GlobalBest& best) {
  solution.assign(best.open_sites);
  position_ = best.position;
  kick(solution);
  context_.count_evaluations(1);
  context_.submit(solution.open_sites(), solution.cost());
  if (swaps_) {
    descend_with_swaps(solution);
  } else {
    descend(solution);
  }
  if (solution.cost() <= best.cost) best = {position_, solution.open_sites(), solution.cost()};
}

template <typename Solution>
void FlipSearch::flip(Solution& solution, int site) {
  position_[site] = flipped_position(position_[site], context_.random().below(2) == 0);
  solution.flip(site);
}

template <typename Solution>
void FlipSearch::kick(Solution& solution) {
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

template <typename Solution>
void FlipSearch::descend(Solution& solution) {
  Random& random = context_.random();
  const int sites = solution.sites();
  if (sweep_) random.shuffle(order_);
  int uncounted = 0;
  for (int failures = 0, next = 0; failures < sites; next = next + 1 < sites ? next + 1 : 0) {
    const int site = sweep_ ? order_[next] : random.below(sites);
    const Cost delta = solution.can_flip(site) ? solution.flip_delta(site) : infinite_cost;
    ++uncounted;
    // An equal move is taken but counts as a failure, or ties would never end.
    if (delta >= 0) ++failures;
    if (delta > 0) continue;
    if (delta < 0 && sweep_) failures = 0;
    flip(solution, site);
    context_.count_evaluations(std::exchange(uncounted, 0));
    context_.submit(solution.open_sites(), solution.cost());
    if (context_.should_stop()) return;
  }
  context_.count_evaluations(uncounted);
}

template <typename Solution>
void FlipSearch::descend_with_swaps(Solution& solution) {
  Random& random = context_.random();
  const int sites = solution.sites();
  int uncounted = 0;
  for (int failures = 0; failures < 2 * sites;) {
    const bool swap = random.below(2) == 0 && solution.open_count() < sites;
    const int site = swap ? random_closed_site(solution, random) : random.below(sites);
    const int leaving = swap ? random_open_site(solution, random) : -1;
    Cost delta = infinite_cost;
    if (solution.can_flip(site))
      delta = swap ? solution.swap_delta(site, leaving) : solution.flip_delta(site);
    ++uncounted;
    failures = delta < 0 ? 0 : failures + 1;
    if (delta > 0) continue;
    flip(solution, site);
    if (swap) flip(solution, leaving);
    context_.count_evaluations(std::exchange(uncounted, 0));
    context_.submit(solution.open_sites(), solution.cost());
    if (context_.should_stop()) return;
  }
  context_.count_evaluations(uncounted);
}

}  // namespace uflab

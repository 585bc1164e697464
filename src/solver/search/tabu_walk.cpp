#include "solver/search/tabu_walk.hpp"

#include <utility>

#include "solver/search/descent.hpp"
#include "solver/search/random_moves.hpp"

namespace uflab {
namespace {

constexpr std::int64_t patience = 500;

}  // namespace

TabuWalk::TabuWalk(RunContext& context, Neighbourhood start)
    : context_(context), solution_(std::move(start)), tabu_until_(solution_.sites()) {}

double TabuWalk::run(double work) {
  double done = 0;
  while (done < work && !context_.should_stop()) {
    done += flip_work(context_.index(), solution_.open_count());
    if (++now_ > record_at_ + patience) shake();
    step();
  }
  return done;
}

void TabuWalk::step() {
  Random& random = context_.random();
  const std::span<const int> cheapest = solution_.cheapest_flips(tabu_until_, now_);
  context_.count_evaluations(solution_.sites());
  if (cheapest.empty()) return;
  const int site = random_item(cheapest, random);
  solution_.flip(site);
  // Open sites are few, so they are held for less long than closed ones.
  tabu_until_[site] =
      now_ + (solution_.is_open(site) ? 4 + random.below(3 + solution_.open_count() / 10)
                                      : 5 + random.below(16));
  if (solution_.cost() >= record_) return;
  record_ = solution_.cost();
  record_at_ = now_;
  context_.submit(solution_.open_sites(), solution_.cost());
}

void TabuWalk::shake() {
  Random& random = context_.random();
  for (int swaps = 0;
       swaps <= solution_.open_count() / 2 && solution_.open_count() < solution_.sites(); ++swaps) {
    const int entering = random_closed_site(solution_, random);
    solution_.swap(entering, random_item(solution_.open_sites(), random));
  }
  record_ = infinite_cost;
  record_at_ = now_;
}

}  // namespace uflab

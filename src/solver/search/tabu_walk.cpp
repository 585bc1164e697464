#include "solver/search/local_search.hpp"
#include "solver/search/random_moves.hpp"

namespace uflab {
namespace {

// The walk is shaken after this many flips without an improvement.
constexpr std::int64_t patience = 500;

class TabuWalk {
 public:
  TabuWalk(RunContext& context, const Neighbourhood& start)
      : context_(context), solution_(start), tabu_until_(solution_.sites()) {}

  double operator()(double work) {
    double done = 0;
    while (done < work && !context_.should_stop()) {
      done += work_model::flip(context_.index(), solution_.open_count());
      if (++now_ > improved_at_ + patience) shake();
      step();
    }
    return done;
  }

 private:
  void step() {
    Random& random = context_.random();
    const std::span<const int> cheapest = solution_.cheapest_flips(tabu_until_, now_);
    context_.count_evaluations(solution_.sites());
    if (cheapest.empty()) return;
    const int site = random_item(cheapest, random);
    solution_.flip(site);
    // Open sites are few, so they get a shorter tenure than closed ones.
    tabu_until_[site] =
        now_ + (solution_.is_open(site) ? 4 + random.below(3 + solution_.open_count() / 10)
                                        : 5 + random.below(16));
    if (solution_.cost() >= least_cost_) return;
    least_cost_ = solution_.cost();
    improved_at_ = now_;
    context_.submit(solution_.open_sites(), solution_.cost());
  }

  void shake() {
    Random& random = context_.random();
    for (int swaps = 0;
         swaps <= solution_.open_count() / 2 && solution_.open_count() < solution_.sites();
         ++swaps) {
      const int entering = random_closed_site(solution_, random);
      solution_.swap(entering, random_item(solution_.open_sites(), random));
    }
    least_cost_ = infinite_cost;
    improved_at_ = now_;
  }

  RunContext& context_;
  Neighbourhood solution_;
  std::vector<std::int64_t> tabu_until_;
  std::int64_t now_ = 0;
  // The lowest cost since the last shake, and when it was reached.
  Cost least_cost_ = infinite_cost;
  std::int64_t improved_at_ = 0;
};

}  // namespace

Search tabu_walk(RunContext& context, const Neighbourhood& start) {
  return TabuWalk(context, start);
}

}  // namespace uflab

// A steady-state genetic algorithm, after Jaramillo, Bhadury and Batta (2002).

#include <algorithm>

#include "solver/algorithms/built_in.hpp"
#include "solver/evaluate/evaluator.hpp"
#include "solver/search/random_moves.hpp"
#include "solver/work_model.hpp"

namespace uflab {
namespace {

struct Chromosome {
  std::vector<std::uint64_t> bits;
  Cost cost = infinite_cost;
};

class Population {
 public:
  Population(const Parameters& parameters, RunContext& context)
      : context_(context),
        random_(context.random()),
        evaluator_(context.index()),
        sites_(context.index().sites()),
        size_(static_cast<int>(parameters.integer("population"))),
        mutation_(parameters.real("mutation")),
        child_(words_for(sites_)) {}

  int size() const { return size_; }

  void add_random_member() {
    std::ranges::fill(child_, 0);
    for (const int site : random_solution(sites_, random_)) flip_site(child_, site);
    insert_child();
  }

  void breed() {
    const Chromosome& mother = tournament();
    const Chromosome& father = tournament();
    fuse(mother, father);
    // A copy of a parent would be a duplicate, so it always mutates.
    const bool copy = child_ == mother.bits || child_ == father.bits;
    if (copy) mutate();
    while (random_.uniform() < mutation_) mutate();
    insert_child();
  }

 private:
  // The members are sorted, so the lower number wins.
  const Chromosome& tournament() {
    const int count = static_cast<int>(members_.size());
    const int first = random_.below(count);
    return members_[std::min(first, random_.below(count))];
  }

  // Where the parents differ, the cheaper one is the likelier to pass on its bit.
  void fuse(const Chromosome& mother, const Chromosome& father) {
    const auto mother_cost = static_cast<double>(mother.cost) + 1;
    const double father_share = mother_cost / (mother_cost + static_cast<double>(father.cost) + 1);
    for (std::size_t word = 0; word < child_.size(); ++word) {
      child_[word] = mother.bits[word];
      for (std::uint64_t rest = mother.bits[word] ^ father.bits[word]; rest != 0;
           rest &= rest - 1) {
        if (random_.uniform() < father_share) child_[word] ^= rest & ~(rest - 1);
      }
    }
  }

  // Where few sites are open, a random flip nearly always opens one, so half of those become swaps.
  void mutate() {
    const int site = random_.below(sites_);
    if (!has_site(child_, site) && random_.below(2) == 0) {
      open_.clear();
      for_each_site(child_, [&](int open) { open_.push_back(open); });
      if (!open_.empty()) flip_site(child_, random_item(open_, random_));
    }
    flip_site(child_, site);
  }

  // The child replaces the worst member, unless it is no better or a duplicate.
  void insert_child() {
    context_.count_evaluations(1);
    const bool full = std::ssize(members_) == size_;
    const Cost cost = evaluator_.cost_below(child_, full ? members_.back().cost : infinite_cost);
    if (cost == infinite_cost) return;
    auto place = std::ranges::lower_bound(members_, cost, {}, &Chromosome::cost);
    for (; place != members_.end() && place->cost == cost; ++place) {
      if (place->bits == child_) return;
    }
    members_.insert(place, {child_, cost});
    if (full) members_.pop_back();
    if (cost < context_.best_cost()) context_.submit(list_sites(child_), cost);
  }

  RunContext& context_;
  Random& random_;
  Evaluator evaluator_;
  int sites_;
  int size_;
  double mutation_;
  std::vector<Chromosome> members_;
  std::vector<std::uint64_t> child_;
  std::vector<int> open_;
};

void ga_search(const Instance& /*instance*/, const Parameters& parameters, RunContext& context) {
  Population population(parameters, context);
  population.add_random_member();
  for (int k = 1; k < population.size() && !context.should_stop(); ++k)
    population.add_random_member();
  while (context.next_iteration()) {
    for (int k = 0; k < population.size() && !context.should_stop(); ++k) population.breed();
  }
}

}  // namespace

Algorithm ga_algorithm() {
  return {
      .name = "ga",
      .help = "A steady-state genetic algorithm. An iteration breeds `population` children.",
      .parameters = {Parameter::integer("population", 100, 2, 1'000'000, "number of members"),
                     Parameter::real("mutation", 0.5, 0, 0.99,
                                     "chance that a child mutates, and then of each further time")},
      .search = ga_search,
      .default_iterations = 1000,
      .workload = [](const Parameters& parameters, double sites, double customers) {
        const auto children = static_cast<double>(parameters.integer("population"));
        return Workload{children * (work_model::child_seconds +
                                    work_model::child_seconds_per_cost * sites * customers),
                        children};
      }};
}

}  // namespace uflab

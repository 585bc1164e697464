#include "solver/search/walkers.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "solver/evaluate/evaluator.hpp"
#include "solver/evaluate/parallel_for.hpp"

namespace uflab {

class alignas(cache_line_bytes) Walkers::Walker final : public RunContext {
 public:
  Walker(Walkers& walkers, int number)
      : walkers_(walkers),
        run_(walkers.run_),
        random_(walkers.run_.random().substream(0, number)),
        evaluator_(run_.index()) {}

  const CostIndex& index() const override { return run_.index(); }
  const std::any& prepared() const override { return run_.prepared(); }
  std::span<const int> sorted_sites(int customer) const override {
    return run_.sorted_sites(customer);
  }
  int threads() const override { return 1; }
  Random& random() override { return random_; }
  bool should_stop() override { return walkers_.team_.should_stop(); }
  void count_evaluations(std::int64_t candidates) override { evaluations_ += candidates; }

  Cost best_cost() const override { return std::min(cost_, run_.best_cost()); }
  const std::vector<int>& best_sites() const override {
    return cost_ < run_.best_cost() ? sites_ : run_.best_sites();
  }

  Cost evaluate(std::span<const int> open_sites) override {
    const Cost cost = evaluator_.cost(open_sites);
    count_evaluations(1);
    submit(open_sites, cost);
    return cost;
  }

  std::vector<Cost> evaluate_population(std::span<const std::vector<int>> solutions) override {
    std::vector<Cost> costs;
    for (const std::vector<int>& solution : solutions) costs.push_back(evaluate(solution));
    return costs;
  }

  void submit(std::span<const int> open_sites, Cost cost) override {
    if (cost >= best_cost()) return;
    cost_ = cost;
    sites_.assign(open_sites.begin(), open_sites.end());
    std::ranges::sort(sites_);
    evaluations_to_best_ += std::exchange(evaluations_, 0);
  }

  bool next_iteration() override { throw std::logic_error("a walker has no iterations"); }
  void submit_lower_bound(Cost /*bound*/) override {
    throw std::logic_error("a walker has no bound");
  }

  void report_to(RunContext& run) {
    run.count_evaluations(std::exchange(evaluations_to_best_, 0));
    run.submit(sites_, std::exchange(cost_, infinite_cost));
    run.count_evaluations(std::exchange(evaluations_, 0));
  }

 private:
  Walkers& walkers_;
  /// Nothing changes its best solution while the walkers work.
  const RunContext& run_;
  Random random_;
  Evaluator evaluator_;
  Cost cost_ = infinite_cost;
  std::vector<int> sites_;
  std::int64_t evaluations_to_best_ = 0;
  std::int64_t evaluations_ = 0;
};

Walkers::Walkers(RunContext& run, int count) : run_(run), count_(count), team_(team_of(run)) {
  for (int walker = 0; count > 1 && walker < count; ++walker)
    walkers_.push_back(std::make_unique<Walker>(*this, walker));
}

Walkers::~Walkers() = default;

RunContext& Walkers::context(int walker) { return count_ == 1 ? run_ : *walkers_[walker]; }

double Walkers::run(const std::function<double(int)>& turn) {
  // The run's counts stand still during a turn, so the other threads learn of its budget here.
  team_.should_stop();
  std::vector<double> work(count_);
  parallel_for(count_, run_.threads(), [&](int walker) { work[walker] = turn(walker); });
  for (const std::unique_ptr<Walker>& walker : walkers_) walker->report_to(run_);
  return std::accumulate(work.begin(), work.end(), 0.0);
}

}  // namespace uflab

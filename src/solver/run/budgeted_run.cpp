#include "solver/run/budgeted_run.hpp"

#include <algorithm>
#include <stdexcept>
#include <string>

#include "solver/evaluate/site_list.hpp"
#include "solver/view/cost_view.hpp"

namespace uflab {
namespace {

// With only an evaluation budget, a search that counts none would never end.
constexpr std::int64_t max_idle_iterations = 100'000'000;

}  // namespace

BudgetedRun::BudgetedRun(const CostIndex& index, const RunLimits& limits, const Random& random,
                         const RunClock& clock, const std::atomic<bool>* interrupt)
    : index_(&index),
      limits_(limits),
      clock_(clock),
      interrupt_(interrupt),
      random_(random),
      evaluator_(index) {}

BudgetedRun::BudgetedRun(const CostView& view, const RunLimits& limits, const Random& random,
                         const RunClock& clock, const std::atomic<bool>* interrupt)
    : view_(&view), limits_(limits), clock_(clock), interrupt_(interrupt), random_(random) {}

const CostIndex& BudgetedRun::index() const {
  if (index_ == nullptr) throw std::logic_error("the run has no matrix");
  return *index_;
}

Cost BudgetedRun::cost_of(std::span<const int> open_sites) {
  return evaluator_ ? evaluator_->cost(open_sites) : view_->cost(open_sites, threads());
}

const std::any& BudgetedRun::prepared() const {
  static const std::any nothing;
  return nothing;
}

bool BudgetedRun::next_iteration() {
  ended_ = should_stop() || iterations_ == limits_.iterations;
  if (ended_) return false;
  if (++iterations_ - last_counted_iteration_ > max_idle_iterations &&
      limits_.iterations == unlimited && !limits_.has_seconds()) {
    throw std::runtime_error("it counts no evaluations, so its budget would never end");
  }
  return true;
}

bool BudgetedRun::should_stop() {
  if (solved_ || ended_) return true;
  if (interrupt_ != nullptr && interrupt_->load(std::memory_order_relaxed)) {
    findings_.interrupted = true;
  }
  return findings_.interrupted || evaluations_ >= limits_.evaluations || is_out_of_time();
}

void BudgetedRun::count_evaluations(std::int64_t candidates) {
  if (solved_ || candidates <= 0) return;
  evaluations_ += std::min(candidates, unlimited - evaluations_);
  last_counted_iteration_ = iterations_;
}

Cost BudgetedRun::evaluate(std::span<const int> open_sites) {
  count_evaluations(1);
  const Cost cost = cost_of(checked(open_sites));
  if (cost < best_cost_ && is_in_budget()) keep_candidate(cost);
  return cost;
}

std::vector<Cost> BudgetedRun::evaluate_population(std::span<const std::vector<int>> solutions) {
  // Checked first, because an exception can't leave a parallel loop.
  for (const std::vector<int>& solution : solutions) checked(solution);
  std::vector<Cost> costs = costs_of(solutions);
  for (std::size_t k = 0; k < solutions.size(); ++k) {
    count_evaluations(1);
    if (costs[k] >= best_cost_ || !is_in_budget()) continue;
    checked(solutions[k]);
    keep_candidate(costs[k]);
  }
  return costs;
}

std::vector<Cost> BudgetedRun::costs_of(std::span<const std::vector<int>> solutions) {
  std::vector<Cost> costs;
  costs.reserve(solutions.size());
  for (const std::vector<int>& solution : solutions) costs.push_back(cost_of(solution));
  return costs;
}

std::span<const int> BudgetedRun::sorted_sites(int customer) const {
  if (customer < 0 || customer >= index().customers()) {
    throw std::invalid_argument("there is no customer " + std::to_string(customer));
  }
  return index().ranking(customer).sites;
}

void BudgetedRun::submit(std::span<const int> open_sites, Cost cost) {
  if (cost >= best_cost_ || !is_in_budget()) return;
  require_claimed_cost(cost, cost_of(checked(open_sites)));
  keep_candidate(cost);
}

void BudgetedRun::submit_lower_bound(Cost bound) {
  if ((findings_.lower_bound && bound <= *findings_.lower_bound) || !is_in_budget()) return;
  findings_.lower_bound = bound;
  on_bound(bound);
  check_if_solved();
}

Moment BudgetedRun::now() const {
  return {iterations_, evaluations(), clock_.seconds(), clock_.cpu_seconds()};
}

Findings BudgetedRun::finish() {
  findings_.end = now();
  return std::move(findings_);
}

bool BudgetedRun::is_out_of_time() const {
  return limits_.has_seconds() && clock_.seconds() >= limits_.seconds;
}

// A run's first solution counts however small its budget is.
bool BudgetedRun::is_in_budget() const {
  return best_cost_ == infinite_cost ||
         !(solved_ || evaluations_ > limits_.evaluations || is_out_of_time());
}

std::span<const int> BudgetedRun::checked(std::span<const int> open_sites) {
  sort_and_check(open_sites, index_ != nullptr ? index_->sites() : view_->sites(), candidate_);
  return candidate_;
}

void BudgetedRun::keep_candidate(Cost cost) {
  best_cost_ = cost;
  findings_.open_sites = candidate_;
  findings_.improvements.push_back({now(), cost});
  on_improvement(findings_.improvements.back());
  check_if_solved();
}

void BudgetedRun::check_if_solved() {
  const std::optional<Cost>& bound = findings_.lower_bound;
  if (bound && *bound > best_cost_) {
    throw std::runtime_error("it claimed the lower bound " + std::to_string(*bound) +
                             ", but found a solution that costs " + std::to_string(best_cost_));
  }
  solved_ = bound == best_cost_ || bound >= limits_.forbidden || best_cost_ <= limits_.target;
}

}  // namespace uflab

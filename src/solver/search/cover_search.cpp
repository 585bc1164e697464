// A site covers a customer if it serves it within `CostIndex::service_cap`, so every optimal
// solution is a cover. This search swaps sites under a limit on the fixed costs, and raises the
// weights of the uncovered customers, until it has a cover. It is blind to service costs, so it
// samples many covers and lets their true costs decide.

#include <algorithm>
#include <cmath>
#include <numeric>

#include "solver/search/local_search.hpp"
#include "solver/search/random_moves.hpp"

namespace uflab {
namespace {

// Weights grow by 1, so a high start keeps the early steps close to plain counting.
constexpr std::int64_t first_weight = 40;
constexpr std::int64_t shortest_try = 200;

std::span<const int> covering_sites(const CostIndex& index, int customer) {
  const Ranking ranking = index.ranking(customer);
  const auto end = std::ranges::upper_bound(ranking.costs, index.service_cap(customer));
  return ranking.sites.first(end - ranking.costs.begin());
}

class CoverSearch {
 public:
  explicit CoverSearch(RunContext& context)
      : context_(context),
        index_(context.index()),
        customers_of_(index_.sites()),
        scores_(customers_of_.size()),
        changed_at_(customers_of_.size()),
        weights_(index_.customers()),
        cover_counts_(weights_.size()),
        cover_xors_(weights_.size()),
        place_in_uncovered_(weights_.size()) {
    for (int customer = 0; customer < index_.customers(); ++customer) {
      sites_of_.push_back(covering_sites(index_, customer));
      for (const int site : sites_of_.back()) customers_of_[site].push_back(customer);
    }
    for (int site = 0; site < index_.sites(); ++site)
      inverse_costs_.push_back(1 / (1 + static_cast<double>(index_.instance().fixed_cost(site))));
  }

  double operator()(double work) {
    const double before = work_;
    while (work_ < before + work && !context_.should_stop()) {
      if (now_ >= restart_at_) restart();
      if (uncovered_.empty() && fixed_total_ <= fixed_limit_) {
        take_cover();
      } else {
        step();
      }
    }
    return work_ - before;
  }

 private:
  // Most tries accept any cover that could beat the incumbent. Strict ones, a quarter of the work,
  // need lower fixed costs than it has, because such covers are too rare to turn up by chance.
  void choose_limit() {
    if (strict_) strict_work_ += work_ - work_at_restart_;
    work_at_restart_ = work_;
    strict_ = strict_work_ < 0.25 * work_;
    fixed_limit_ = strict_ ? index_.fixed_cost(context_.best_sites()) - 1
                           : context_.best_cost() - index_.least_service_cost() - 1;
  }

  // Builds a cover greedily from two random sites, since swaps seldom reach some such covers.
  void restart() {
    choose_limit();
    open_.clear();
    fixed_total_ = 0;
    uncovered_.resize(weights_.size());
    std::iota(uncovered_.begin(), uncovered_.end(), 0);
    place_in_uncovered_ = uncovered_;
    std::ranges::fill(weights_, first_weight);
    std::ranges::fill(cover_counts_, 0);
    std::ranges::fill(cover_xors_, 0);
    for (int site = 0; site < std::ssize(scores_); ++site) {
      scores_[site] = std::ssize(customers_of_[site]) * first_weight;
      changed_at_[site] = -context_.random().below(1 << 30);
    }
    while (!uncovered_.empty()) {
      const std::span<const int> candidates = sites_of_[random_item(uncovered_, context_.random())];
      add(open_.size() < 2 ? random_item(candidates, context_.random())
                           : best_to_add(candidates, -1));
    }
    // Most tries are short and a few are ever longer, as in Luby's sequence.
    ++restarts_;
    restart_at_ = now_ + shortest_try * (restarts_ & -restarts_);
    work_ += work_model::cover_restart_per_site * static_cast<double>(scores_.size());
  }

  void step() {
    ++now_;
    context_.count_evaluations(1);
    if (!uncovered_.empty()) {
      const int removed = open_.empty() ? -1 : best_to_remove(last_added_);
      if (removed >= 0) remove(removed);
      do {
        last_added_ = best_to_add(sites_of_[random_item(uncovered_, context_.random())], removed);
        add(last_added_);
      } while (!uncovered_.empty() && fixed_total_ + index_.least_fixed_cost() <= fixed_limit_);
    }
    while (fixed_total_ > fixed_limit_ && !open_.empty()) remove(best_to_remove(last_added_));
    for (const int customer : uncovered_) {
      ++weights_[customer];
      for (const int site : sites_of_[customer]) ++scores_[site];
    }
    work_ += work_model::cover_step +
             work_model::cover_per_uncovered * static_cast<double>(uncovered_.size()) +
             static_cast<double>(open_.size());
  }

  void take_cover() {
    for (int site = best_to_remove(-1); scores_[site] == 0; site = best_to_remove(-1)) remove(site);
    context_.evaluate(open_);
    work_ +=
        work_model::cover_evaluation_per_cost * static_cast<double>(open_.size() * weights_.size());
    restart_at_ = now_;
  }

  // Finds the site with the highest (`sign` is 1) or lowest (-1) score for its fixed cost. A tie
  // goes to the site that has been unchanged for longest, and `barred` is only the last resort.
  template <int sign>
  int best_of(std::span<const int> sites, int barred) const {
    int best = sites[0];
    double most = -HUGE_VAL;
    for (const int site : sites) {
      const double value = site == barred
                               ? -HUGE_VAL
                               : static_cast<double>(sign * scores_[site]) * inverse_costs_[site];
      if (value > most || (value == most && changed_at_[site] < changed_at_[best])) {
        best = site;
        most = value;
      }
    }
    return best;
  }

  int best_to_add(std::span<const int> sites, int barred) const {
    return best_of<1>(sites, barred);
  }
  int best_to_remove(int barred) const { return best_of<-1>(open_, barred); }

  void add(int site) {
    const std::int64_t score = scores_[site];
    for (const int customer : customers_of_[site]) {
      const std::int64_t weight = weights_[customer];
      if (cover_counts_[customer] == 1) scores_[cover_xors_[customer]] -= weight;
      if (cover_counts_[customer] == 0) {
        for (const int other : sites_of_[customer]) scores_[other] -= weight;
        const int moved = uncovered_[place_in_uncovered_[customer]] = uncovered_.back();
        place_in_uncovered_[moved] = place_in_uncovered_[customer];
        uncovered_.pop_back();
      }
      ++cover_counts_[customer];
      cover_xors_[customer] ^= site;
    }
    scores_[site] = score;
    changed_at_[site] = now_;
    open_.push_back(site);
    fixed_total_ += index_.instance().fixed_cost(site);
    work_ += work_model::cover_per_covered * static_cast<double>(customers_of_[site].size());
  }

  void remove(int site) {
    const std::int64_t score = scores_[site];
    for (const int customer : customers_of_[site]) {
      const std::int64_t weight = weights_[customer];
      --cover_counts_[customer];
      cover_xors_[customer] ^= site;
      if (cover_counts_[customer] == 1) scores_[cover_xors_[customer]] += weight;
      if (cover_counts_[customer] == 0) {
        for (const int other : sites_of_[customer]) scores_[other] += weight;
        place_in_uncovered_[customer] = static_cast<int>(uncovered_.size());
        uncovered_.push_back(customer);
      }
    }
    scores_[site] = score;
    changed_at_[site] = now_;
    std::erase(open_, site);
    fixed_total_ -= index_.instance().fixed_cost(site);
  }

  RunContext& context_;
  const CostIndex& index_;
  std::vector<std::span<const int>> sites_of_;
  std::vector<std::vector<int>> customers_of_;
  std::vector<double> inverse_costs_;

  std::vector<int> open_;
  Cost fixed_total_ = 0;
  Cost fixed_limit_ = 0;
  // A site's score is the weight that it alone covers or, if it is closed, that it would add.
  std::vector<std::int64_t> scores_;
  std::vector<std::int64_t> changed_at_;

  std::vector<std::int64_t> weights_;
  std::vector<int> cover_counts_;
  // The exclusive or of a customer's open sites is the site itself when there is only one.
  std::vector<int> cover_xors_;
  std::vector<int> uncovered_;
  std::vector<int> place_in_uncovered_;

  int last_added_ = -1;
  std::int64_t now_ = 0;
  std::int64_t restart_at_ = 0;
  std::int64_t restarts_ = 0;
  double work_ = 0;
  double work_at_restart_ = 0;
  double strict_work_ = 0;
  bool strict_ = false;
};

}  // namespace

Search cover_search(RunContext& context) { return CoverSearch(context); }

bool cover_search_suits(const RunContext& context) {
  const CostIndex& index = context.index();
  std::int64_t pairs = 0;
  double spread = 0;
  for (int customer = 0; customer < index.customers(); ++customer) {
    const std::span<const Cost> costs = index.ranking(customer).costs;
    const std::size_t count = covering_sites(index, customer).size();
    pairs += static_cast<std::int64_t>(count);
    spread += static_cast<double>(costs[count / 2] - costs[0]);
  }
  const auto fixed = static_cast<double>(index.fixed_cost(context.best_sites()));
  return 2 * pairs < std::int64_t{index.sites()} * index.customers() && spread < 0.25 * fixed;
}

}  // namespace uflab

#include "solver/search/cover_search.hpp"

#include <algorithm>
#include <numeric>

#include "solver/search/random_moves.hpp"

namespace uflab {
namespace {

// Weights grow by 1, so a high start keeps the early steps close to plain counting.
constexpr std::int64_t first_weight = 40;
constexpr std::int64_t shortest_try = 200;

std::span<const int> covering_sites(const CostIndex& index, int customer) {
  const Ranking ranking = index.ranking(customer);
  const auto end = std::ranges::upper_bound(ranking.costs, index.price_cap(customer));
  return ranking.sites.first(end - ranking.costs.begin());
}

Cost fixed_cost_of(const Instance& instance, const std::vector<int>& sites) {
  Cost total = 0;
  for (const int site : sites) total += instance.fixed_cost(site);
  return total;
}

}  // namespace

bool CoverSearch::suits(const RunContext& context) {
  const CostIndex& index = context.index();
  std::int64_t pairs = 0;
  double spread = 0;
  for (int customer = 0; customer < index.customers(); ++customer) {
    const std::span<const Cost> costs = index.ranking(customer).costs;
    const std::size_t count = covering_sites(index, customer).size();
    pairs += static_cast<std::int64_t>(count);
    spread += static_cast<double>(costs[count / 2] - costs[0]);
  }
  const auto fixed = static_cast<double>(fixed_cost_of(index.instance(), context.best_sites()));
  return 2 * pairs < std::int64_t{index.sites()} * index.customers() && spread < 0.25 * fixed;
}

CoverSearch::CoverSearch(RunContext& context)
    : context_(context),
      customers_of_(context.index().sites()),
      scores_(customers_of_.size()),
      changed_at_(customers_of_.size()),
      weights_(context.index().customers()),
      cover_counts_(weights_.size()),
      cover_sums_(weights_.size()),
      place_in_uncovered_(weights_.size()) {
  const CostIndex& index = context.index();
  for (int customer = 0; customer < index.customers(); ++customer) {
    sites_of_.push_back(covering_sites(index, customer));
    for (const int site : sites_of_.back()) customers_of_[site].push_back(customer);
  }
  for (int site = 0; site < index.sites(); ++site) {
    const Cost fixed = index.instance().fixed_cost(site);
    thrift_.push_back(1 / (1 + static_cast<double>(fixed)));
    least_fixed_cost_ = std::min(least_fixed_cost_, fixed);
  }
}

double CoverSearch::run(double work) {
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

// Most tries accept any cover that could be the best. Some insist on lower fixed costs than the
// best solution has, because such covers are too rare to turn up by chance.
void CoverSearch::choose_limit() {
  if (insisting_) insisting_work_ += work_ - work_at_restart_;
  work_at_restart_ = work_;
  insisting_ = insisting_work_ < 0.25 * work_;
  const CostIndex& index = context_.index();
  fixed_limit_ = insisting_ ? fixed_cost_of(index.instance(), context_.best_sites()) - 1
                            : context_.best_cost() - index.least_service_cost() - 1;
}

// A greedy cover from two random sites. Some covers are easy to build and hard to reach by swaps.
void CoverSearch::restart() {
  choose_limit();
  open_.clear();
  fixed_total_ = 0;
  uncovered_.resize(weights_.size());
  std::iota(uncovered_.begin(), uncovered_.end(), 0);
  place_in_uncovered_ = uncovered_;
  std::ranges::fill(weights_, first_weight);
  std::ranges::fill(cover_counts_, 0);
  std::ranges::fill(cover_sums_, 0);
  for (int site = 0; site < std::ssize(scores_); ++site) {
    scores_[site] = std::ssize(customers_of_[site]) * first_weight;
    changed_at_[site] = -context_.random().below(1 << 30);
  }
  while (!uncovered_.empty()) {
    const std::span<const int> candidates = sites_of_[random_item(uncovered_, context_.random())];
    add(open_.size() < 2 ? random_item(candidates, context_.random())
                         : best_to_add(candidates, -1));
  }
  // Mostly short tries and a few ever longer ones, as in Luby's sequence.
  ++restarts_;
  restart_at_ = now_ + shortest_try * (restarts_ & -restarts_);
  work_ += 5.0 * static_cast<double>(scores_.size());
}

void CoverSearch::step() {
  ++now_;
  context_.count_evaluations(1);
  if (!uncovered_.empty()) {
    const int removed = open_.empty() ? -1 : best_to_remove(last_added_);
    if (removed >= 0) remove(removed);
    do {
      last_added_ = best_to_add(sites_of_[random_item(uncovered_, context_.random())], removed);
      add(last_added_);
    } while (!uncovered_.empty() && fixed_total_ + least_fixed_cost_ <= fixed_limit_);
  }
  while (fixed_total_ > fixed_limit_ && !open_.empty()) remove(best_to_remove(last_added_));
  for (const int customer : uncovered_) {
    ++weights_[customer];
    for (const int site : sites_of_[customer]) ++scores_[site];
  }
  work_ += 50 + 10.0 * static_cast<double>(uncovered_.size()) + static_cast<double>(open_.size());
}

void CoverSearch::take_cover() {
  for (int site = best_to_remove(-1); scores_[site] == 0; site = best_to_remove(-1)) remove(site);
  context_.evaluate(open_);
  work_ += 0.1 * static_cast<double>(open_.size() * weights_.size());
  restart_at_ = now_;
}

int CoverSearch::best_to_add(std::span<const int> candidates, int barred) const {
  int best = candidates[0];
  double most = -1;
  for (const int site : candidates) {
    const double value = site == barred ? -1 : static_cast<double>(scores_[site]) * thrift_[site];
    if (value > most || (value == most && changed_at_[site] < changed_at_[best])) {
      best = site;
      most = value;
    }
  }
  return best;
}

int CoverSearch::best_to_remove(int barred) const {
  int best = open_[0];
  double least = 1e300;
  for (const int site : open_) {
    const double value =
        site == barred ? 1e300 : static_cast<double>(scores_[site]) * thrift_[site];
    if (value < least || (value == least && changed_at_[site] < changed_at_[best])) {
      best = site;
      least = value;
    }
  }
  return best;
}

void CoverSearch::add(int site) {
  const std::int64_t score = scores_[site];
  for (const int customer : customers_of_[site]) {
    const std::int64_t weight = weights_[customer];
    if (cover_counts_[customer] == 1) scores_[cover_sums_[customer]] -= weight;
    if (cover_counts_[customer] == 0) {
      for (const int other : sites_of_[customer]) scores_[other] -= weight;
      const int moved = uncovered_[place_in_uncovered_[customer]] = uncovered_.back();
      place_in_uncovered_[moved] = place_in_uncovered_[customer];
      uncovered_.pop_back();
    }
    ++cover_counts_[customer];
    cover_sums_[customer] ^= site;
  }
  scores_[site] = score;
  changed_at_[site] = now_;
  open_.push_back(site);
  fixed_total_ += context_.index().instance().fixed_cost(site);
  work_ += 15.0 * static_cast<double>(customers_of_[site].size());
}

void CoverSearch::remove(int site) {
  const std::int64_t score = scores_[site];
  for (const int customer : customers_of_[site]) {
    const std::int64_t weight = weights_[customer];
    --cover_counts_[customer];
    cover_sums_[customer] ^= site;
    if (cover_counts_[customer] == 1) scores_[cover_sums_[customer]] += weight;
    if (cover_counts_[customer] == 0) {
      for (const int other : sites_of_[customer]) scores_[other] += weight;
      place_in_uncovered_[customer] = static_cast<int>(uncovered_.size());
      uncovered_.push_back(customer);
    }
  }
  scores_[site] = score;
  changed_at_[site] = now_;
  std::erase(open_, site);
  fixed_total_ -= context_.index().instance().fixed_cost(site);
}

}  // namespace uflab

#include "solver/bounds/relaxation.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace uflab {
namespace {

// The multipliers and the fixed costs add up to at most twice this, so no sum overflows.
constexpr Cost max_total = Cost{1} << 60;

// A step is this share of the one that would reach the target if the bound were linear.
constexpr double first_step_size = 0.1;
constexpr double max_step_size = 2;
constexpr double stalled_step_size = 1e-3;
constexpr int failures_before_shrinking = 10;

double dot(const std::vector<double>& left, const std::vector<double>& right) {
  return std::inner_product(left.begin(), left.end(), right.begin(), 0.0);
}

}  // namespace

Relaxation::Relaxation(const CostIndex& index)
    : index_(index),
      best_{std::vector<Cost>(index.customers()), std::vector<Cost>(index.sites()),
            std::vector<std::uint8_t>(index.sites())},
      trial_(best_),
      reach_(index.customers()),
      subgradient_(index.customers()),
      direction_(index.customers()),
      primal_(index.sites()) {
  Cost total = 1;
  for (int site = 0; site < index.sites(); ++site) total += index.instance().fixed_cost(site);
  for (int customer = 0; customer < index.customers(); ++customer) {
    const Cost cheapest = index.ranking(customer).costs[0];
    min_multipliers_.push_back(cheapest);
    max_multipliers_.push_back(
        std::min(index.service_cap(customer), cheapest + max_total / index.customers()));
    total += max_multipliers_.back();
  }
  while (fraction_bits_ < 24 && total < max_total >> (fraction_bits_ + 1)) ++fraction_bits_;
  for (Cost& multiplier : min_multipliers_) multiplier <<= fraction_bits_;
  for (Cost& multiplier : max_multipliers_) multiplier <<= fraction_bits_;
}

// Each multiplier in turn rises to its customer's next cost, until a site that it reaches has no
// reduced cost left.
void Relaxation::start_by_dual_ascent(Cost incumbent, const StopCheck& should_stop) {
  std::vector<Cost>& multipliers = best_.multipliers;
  std::vector<Cost> reduced_costs(index_.sites());
  std::vector<int> rising(index_.customers());
  std::vector<int> reach(index_.customers(), 1);
  const Cost service = std::min(incumbent, index_.forbidden_cost()) - index_.least_service_cost();
  const Cost worth = index_.has_count() ? std::max<Cost>(0, service / 3 / index_.count().most) : 0;
  for (int site = 0; site < index_.sites(); ++site)
    reduced_costs[site] = std::max(worth, index_.instance().fixed_cost(site));
  std::iota(rising.begin(), rising.end(), 0);
  for (const int customer : rising) multipliers[customer] = index_.ranking(customer).costs[0];

  while (!rising.empty() && !should_stop()) {
    std::size_t kept = 0;
    for (const int customer : rising) {
      const Ranking ranking = index_.ranking(customer);
      const std::span<const int> reached = ranking.sites.first(reach[customer]);
      Cost slack = infinite_cost;
      for (const int site : reached) slack = std::min(slack, reduced_costs[site]);
      const Cost to_next = reach[customer] < index_.sites()
                               ? ranking.costs[reach[customer]] - multipliers[customer]
                               : infinite_cost;
      const Cost rise = std::min(slack, to_next);
      for (const int site : reached) reduced_costs[site] -= rise;
      multipliers[customer] += rise;
      if (rise == slack) continue;
      ++reach[customer];
      rising[kept++] = customer;
    }
    rising.resize(kept);
  }
  for (int customer = 0; customer < index_.customers(); ++customer) {
    multipliers[customer] = std::min(multipliers[customer], max_multiplier(customer))
                            << fraction_bits_;
  }
  fixes_.assign(index_.sites(), Fix::free);
  restart();
}

void Relaxation::start_near(const std::vector<double>& multipliers) {
  const double unit = std::ldexp(1, fraction_bits_);
  for (std::size_t k = 0; k < multipliers.size(); ++k) {
    const auto nearest = static_cast<Cost>(std::min(multipliers[k] * unit + 0.5, 0x1p62));
    best_.multipliers[k] = std::clamp(nearest, min_multipliers_[k], max_multipliers_[k]);
  }
  fixes_.assign(index_.sites(), Fix::free);
  restart();
}

void Relaxation::start(const std::vector<Cost>& multipliers, std::span<const int> open,
                       std::span<const int> free) {
  best_.multipliers = multipliers;
  fixes_.assign(index_.sites(), Fix::closed);
  for (const int site : open) fixes_[site] = Fix::open;
  for (const int site : free) fixes_[site] = Fix::free;
  restart();
}

void Relaxation::restart() {
  solve(best_);
  update_averages(best_, 1);
  step_size_ = first_step_size;
  failures_ = 0;
}

void Relaxation::solve(Point& point) {
  const int bits = fraction_bits_;
  Cost* const reduced_costs = point.reduced_costs.data();
  for (int site = 0; site < index_.sites(); ++site) {
    reduced_costs[site] = index_.instance().fixed_cost(site) << bits;
  }
  point.value = 0;
  active_pairs_ = 0;
  for (int customer = 0; customer < index_.customers(); ++customer) {
    const Ranking ranking = index_.ranking(customer);
    const Cost multiplier = point.multipliers[customer];
    const Cost limit = to_cost(multiplier);
    std::size_t rank = 0;
    for (; rank < ranking.costs.size() && ranking.costs[rank] < limit; ++rank) {
      reduced_costs[ranking.sites[rank]] -= multiplier - (ranking.costs[rank] << bits);
    }
    reach_[customer] = static_cast<int>(rank);
    active_pairs_ += reach_[customer];
    point.value += multiplier;
  }
  choose(point);
  for (int customer = 0; customer < index_.customers(); ++customer) {
    int served = 0;
    const std::span<const int> reached = index_.ranking(customer).sites.first(reach_[customer]);
    for (const int site : reached) served += point.chosen[site];
    const bool capped = served == 0 && point.multipliers[customer] == max_multipliers_[customer];
    subgradient_[customer] = capped ? 0 : 1 - served;
  }
}

void Relaxation::choose(Point& point) {
  // A bound far from 0 is useless or more than enough, so it is cut off before it can overflow.
  const auto add = [&](Cost cost) {
    if (point.value > -2 * max_total)
      point.value = std::clamp(point.value + cost, -2 * max_total, 2 * max_total);
  };
  if (!index_.has_count()) {
    for (int site = 0; site < index_.sites(); ++site) {
      const Cost cost = point.reduced_costs[site];
      const bool opens = fixes_[site] == Fix::open || (fixes_[site] == Fix::free && cost < 0);
      point.chosen[site] = opens ? 1 : 0;
      if (opens) add(cost);
    }
    return;
  }
  int open = 0;
  free_costs_.clear();
  for (int site = 0; site < index_.sites(); ++site) {
    if (fixes_[site] == Fix::free) free_costs_.push_back(point.reduced_costs[site]);
    if (fixes_[site] != Fix::open) continue;
    ++open;
    add(point.reduced_costs[site]);
  }
  const CountLimits count = index_.count();
  const Selection& selection =
      point.selection.emplace(free_costs_, std::max(0, count.least - open), count.most - open);
  if (selection.is_possible) {
    add(selection.total);
  } else {
    point.value = 2 * max_total;
  }
  int ties = selection.ties;
  for (int site = 0; site < index_.sites(); ++site) {
    const Cost cost = point.reduced_costs[site];
    const bool opens = fixes_[site] == Fix::free ? cost < selection.threshold ||
                                                       (cost == selection.threshold && ties-- > 0)
                                                 : fixes_[site] == Fix::open;
    point.chosen[site] = opens ? 1 : 0;
  }
}

Cost Relaxation::bound_if_flipped(int site) const {
  const Cost cost = best_.reduced_costs[site];
  return to_cost(best_.value +
                 (best_.selection ? best_.selection->penalty(cost, opens(site)) : std::abs(cost)));
}

void Relaxation::update_averages(const Point& point, double weight) {
  for (std::size_t k = 0; k < direction_.size(); ++k)
    direction_[k] += weight * (subgradient_[k] - direction_[k]);
  for (std::size_t k = 0; k < primal_.size(); ++k)
    primal_[k] += weight * (point.chosen[k] - primal_[k]);
}

void Relaxation::step(Cost target) {
  const double squared_length = dot(direction_, direction_);
  const double gap =
      std::ldexp(static_cast<double>(target), fraction_bits_) - static_cast<double>(best_.value);
  const double length = step_size_ * gap / std::max(squared_length, 1e-9);
  for (std::size_t k = 0; k < direction_.size(); ++k) {
    const auto change = static_cast<Cost>(std::clamp(length * direction_[k], -0x1p61, 0x1p61));
    trial_.multipliers[k] =
        std::clamp(best_.multipliers[k] + change, min_multipliers_[k], max_multipliers_[k]);
  }
  solve(trial_);

  // The new subgradient gets the weight that makes the direction shortest, within limits.
  const double agreement = dot(subgradient_, direction_);
  const double spread = dot(subgradient_, subgradient_) - 2 * agreement + squared_length;
  update_averages(trial_,
                  std::clamp((squared_length - agreement) / std::max(spread, 1e-9), 0.02, 0.2));

  if (trial_.value > best_.value) {
    std::swap(best_, trial_);
    failures_ = 0;
    if (agreement >= 0) step_size_ = std::min(max_step_size, step_size_ * 1.1);
  } else if (++failures_ >= failures_before_shrinking) {
    failures_ = 0;
    step_size_ *= 0.66;
  }
}

bool Relaxation::has_stalled() const { return step_size_ < stalled_step_size; }

}  // namespace uflab

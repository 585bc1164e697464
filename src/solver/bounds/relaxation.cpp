#include "solver/bounds/relaxation.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace uflab {
namespace {

// The prices and the fixed costs add up to at most twice this, so no sum overflows.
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
      best_{{}, std::vector<Cost>(index.sites())},
      trial_{std::vector<Cost>(index.customers()), std::vector<Cost>(index.sites())},
      chosen_(index.sites()),
      reach_(index.customers()),
      shortfall_(index.customers()),
      direction_(index.customers()),
      openness_(index.sites()) {
  Cost total = 1;
  for (int site = 0; site < index.sites(); ++site) total += index.instance().fixed_cost(site);
  for (int customer = 0; customer < index.customers(); ++customer) {
    const Cost cheapest = index.ranking(customer).costs[0];
    min_prices_.push_back(cheapest);
    max_prices_.push_back(
        std::min(index.price_cap(customer), cheapest + max_total / index.customers()));
    total += max_prices_.back();
  }
  while (fraction_bits_ < 24 && total < max_total >> (fraction_bits_ + 1)) ++fraction_bits_;
  for (Cost& price : min_prices_) price <<= fraction_bits_;
  for (Cost& price : max_prices_) price <<= fraction_bits_;
}

// Each price in turn rises to the customer's next cost, until a site that it reaches is paid for.
std::vector<Cost> Relaxation::ascend(const std::function<bool()>& should_stop) const {
  std::vector<Cost> prices(index_.customers());
  std::vector<Cost> slacks(index_.sites());
  std::vector<int> rising(index_.customers());
  std::vector<int> reach(index_.customers(), 1);
  for (int site = 0; site < index_.sites(); ++site)
    slacks[site] = index_.instance().fixed_cost(site);
  std::iota(rising.begin(), rising.end(), 0);
  for (const int customer : rising) prices[customer] = index_.ranking(customer).costs[0];

  while (!rising.empty() && !should_stop()) {
    std::size_t kept = 0;
    for (const int customer : rising) {
      const Ranking ranking = index_.ranking(customer);
      const std::span<const int> reached = ranking.sites.first(reach[customer]);
      Cost room = infinite_cost;
      for (const int site : reached) room = std::min(room, slacks[site]);
      const Cost to_next = reach[customer] < index_.sites()
                               ? ranking.costs[reach[customer]] - prices[customer]
                               : infinite_cost;
      const Cost rise = std::min(room, to_next);
      for (const int site : reached) slacks[site] -= rise;
      prices[customer] += rise;
      if (rise == room) continue;
      ++reach[customer];
      rising[kept++] = customer;
    }
    rising.resize(kept);
  }
  for (int customer = 0; customer < index_.customers(); ++customer) {
    prices[customer] = std::min(prices[customer], max_price(customer)) << fraction_bits_;
  }
  return prices;
}

std::vector<Cost> Relaxation::nearest_prices(const std::vector<double>& prices) const {
  std::vector<Cost> nearest(prices.size());
  const double unit = std::ldexp(1, fraction_bits_);
  for (std::size_t k = 0; k < prices.size(); ++k) {
    const auto price = static_cast<Cost>(std::min(prices[k] * unit + 0.5, 0x1p62));
    nearest[k] = std::clamp(price, min_prices_[k], max_prices_[k]);
  }
  return nearest;
}

void Relaxation::start(const std::vector<Cost>& prices, const std::vector<Fix>& fixes) {
  fixes_ = fixes;
  best_.prices = prices;
  solve(best_);
  blend(1);
  step_size_ = first_step_size;
  failures_ = 0;
}

void Relaxation::solve(Point& point) {
  const int bits = fraction_bits_;
  Cost* const slacks = point.slacks.data();
  for (int site = 0; site < index_.sites(); ++site) {
    slacks[site] = index_.instance().fixed_cost(site) << bits;
  }
  point.value = 0;
  priced_pairs_ = 0;
  for (int customer = 0; customer < index_.customers(); ++customer) {
    const Ranking ranking = index_.ranking(customer);
    const Cost price = point.prices[customer];
    const Cost limit = to_cost(price);
    std::size_t rank = 0;
    for (; rank < ranking.costs.size() && ranking.costs[rank] < limit; ++rank) {
      slacks[ranking.sites[rank]] -= price - (ranking.costs[rank] << bits);
    }
    reach_[customer] = static_cast<int>(rank);
    priced_pairs_ += reach_[customer];
    point.value += price;
  }
  for (int site = 0; site < index_.sites(); ++site) {
    chosen_[site] = is_chosen(point, site) ? 1 : 0;
    // Far below 0 is as useless as any lower value, and can't overflow.
    if (chosen_[site] != 0) point.value = std::max(point.value + slacks[site], -2 * max_total);
  }
  for (int customer = 0; customer < index_.customers(); ++customer) {
    int served = 0;
    const std::span<const int> reached = index_.ranking(customer).sites.first(reach_[customer]);
    for (const int site : reached) served += chosen_[site];
    const bool capped = served == 0 && point.prices[customer] == max_prices_[customer];
    shortfall_[customer] = capped ? 0 : 1 - served;
  }
}

void Relaxation::blend(double share) {
  for (std::size_t k = 0; k < direction_.size(); ++k)
    direction_[k] += share * (shortfall_[k] - direction_[k]);
  for (std::size_t k = 0; k < openness_.size(); ++k)
    openness_[k] += share * (chosen_[k] - openness_[k]);
}

void Relaxation::step(Cost target) {
  const double squared_length = dot(direction_, direction_);
  const double gap =
      std::ldexp(static_cast<double>(target), fraction_bits_) - static_cast<double>(best_.value);
  const double length = step_size_ * gap / std::max(squared_length, 1e-9);
  for (std::size_t k = 0; k < direction_.size(); ++k) {
    const auto change = static_cast<Cost>(std::clamp(length * direction_[k], -0x1p61, 0x1p61));
    trial_.prices[k] = std::clamp(best_.prices[k] + change, min_prices_[k], max_prices_[k]);
  }
  solve(trial_);

  // The share of the new subgradient that makes the direction shortest, within limits.
  const double agreement = dot(shortfall_, direction_);
  const double spread = dot(shortfall_, shortfall_) - 2 * agreement + squared_length;
  blend(std::clamp((squared_length - agreement) / std::max(spread, 1e-9), 0.02, 0.2));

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

Cost Relaxation::bound_against(int site) const {
  return to_cost(best_.value + std::abs(best_.slacks[site]));
}

}  // namespace uflab

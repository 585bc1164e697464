#include "solver/core/linear_program.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solver/core/primal_dual.hpp"
#include "solver/work_model.hpp"

namespace uflab {
namespace {

// A multiplier may rise by a margin in a round, as a share of its scale. The margin doubles while
// it holds the multiplier back.
constexpr double least_margin = 0.17;
constexpr double most_margin = 4;

// A site stays in the core while its contributions are within this share of paying for it.
constexpr double near_share = 0.015;

// The first pricing looks at about this many sites for each one that is open.
constexpr double least_sample_per_open_site = 30;

// One more site would save a little less than a typical open site does.
double guess_count_multiplier(const CostView& view, const Service& start,
                              const std::vector<double>& losses, double service) {
  std::vector<double> surpluses;
  for (const int site : start.open_sites) {
    // A site that some customer can't do without says nothing about the others.
    const bool is_needed = losses[site] >= 0.5 * static_cast<double>(view.terms().forbidden);
    const double loss = is_needed ? service / static_cast<double>(start.open_sites.size())
                                  : std::min(losses[site], service);
    surpluses.push_back(loss - static_cast<double>(view.fixed_cost(site)));
  }
  const auto middle = surpluses.begin() + std::ssize(surpluses) / 2;
  std::ranges::nth_element(surpluses, middle);
  return std::max(0.0, 0.7 * *middle);
}

}  // namespace

// Optimal multipliers add up to the whole cost. So each starts between its customer's two lowest
// costs, where the customers of an open site together pay for it.
LinearProgram::LinearProgram(const CostView& view, const Service& start, Team team)
    : view_(view),
      team_(std::move(team)),
      margins_(view.customers(), least_margin),
      primal_(view.sites()),
      in_core_(view.sites()) {
  const auto above_cheapest = [&](int customer, Cost cost) {
    return cost < view.terms().forbidden ? static_cast<double>(cost - view.cheapest_cost(customer))
                                         : 0;
  };
  double fixed = 0;
  double service = 0;
  std::vector<double> losses(view.sites());
  for (const int site : start.open_sites) {
    primal_[site] = 1;
    in_core_[site] = true;
    fixed += static_cast<double>(view.fixed_cost(site));
  }
  for (int k = 0; k < view.customers(); ++k) {
    service += above_cheapest(k, start.first_costs[k]);
    if (start.sites[k] >= 0)
      losses[start.sites[k]] += static_cast<double>(start.second_costs[k] - start.first_costs[k]);
  }
  start_cost_ = fixed + service;
  const double sites_per_open = view.sites() / static_cast<double>(start.open_sites.size());
  while (sites_per_open / stride_ >= 2 * least_sample_per_open_site) stride_ *= 2;
  if (view.has_count()) count_multiplier_ = guess_count_multiplier(view, start, losses, service);
  const double mean_scale = (1 + start_cost_) / view.customers();
  for (int k = 0; k < view.customers(); ++k) {
    const auto worth = [&](int site) {
      return site < 0 ? 0 : static_cast<double>(view.fixed_cost(site)) + count_multiplier_;
    };
    const int site = start.sites[k];
    const double share = site < 0 ? 0 : std::min(1.0, worth(site) / (1 + losses[site]));
    const auto cheapest = static_cast<double>(view.cheapest_cost(k));
    const auto first = static_cast<double>(start.first_costs[k]);
    const auto second = static_cast<double>(start.second_costs[k]);
    const double multiplier =
        std::min(first + share * (second - first), cheapest + worth(view.cheapest_site(k)));
    first_multipliers_.push_back(multiplier);
    least_scales_.push_back(0.5 * std::clamp(second - cheapest, 1e-6 * mean_scale, mean_scale));
    scales_.push_back(scale_of(k, multiplier));
  }
}

double LinearProgram::fractional_share() const {
  double open = 0;
  double fractional = 0;
  for (const double share : primal_) {
    open += share;
    fractional += std::min(share, 1 - share);
  }
  return fractional / std::max(1.0, open);
}

double LinearProgram::scale_of(int customer, double multiplier) const {
  const double excess = multiplier - static_cast<double>(view_.cheapest_cost(customer));
  return least_scales_[customer] + 0.5 * std::max(0.0, excess);
}

// Without a count, a customer would sooner pay for its cheapest site than pay more.
double LinearProgram::max_multiplier(int customer) const {
  const int site = view_.cheapest_site(customer);
  const Cost cap = view_.cap(customer);
  return static_cast<double>(
      view_.has_count() || site < 0
          ? cap
          : std::min(cap, view_.cheapest_cost(customer) + view_.fixed_cost(site)));
}

// With few open sites among many, pricing takes long. So the first rounds, which needn't be
// precise, price only the core and a sample of the rest, which doubles in each round.
double LinearProgram::price(std::vector<double> multipliers) {
  std::vector<int> sample;
  for (int k = 0; stride_ > 1 && k < view_.sites(); ++k) {
    const int site = view_.site_order()[k];
    if (k % stride_ == stride_ / 2 || in_core_[site]) sample.push_back(site);
  }
  auto bound =
      std::make_shared<LagrangianBound>(view_, std::move(multipliers), start_cost_, team_, sample);
  if (team_.should_stop()) return 0;
  latest_ = bound;
  stride_ = bound->is_complete() ? 1 : stride_ / 2;
  if (bound->is_complete() && (!best_ || bound->value() > best_->value())) best_ = bound;
  return bound->work();
}

double LinearProgram::improve() {
  if (!latest_) return price(std::move(first_multipliers_));
  std::vector<double> reach(view_.customers());
  for (int k = 0; k < view_.customers(); ++k)
    reach[k] = std::min(latest_->multipliers()[k] + margins_[k] * scales_[k], max_multiplier(k));
  const Core core(view_, choose_sites(), *latest_, reach, scales_, team_);
  if (team_.should_stop()) return 0;
  const double linking = work_model::core_linking(core.link_count, core.size(), view_.tiles());

  // The steps circle around the optimum, so the round ends at the mean of three late points.
  constexpr int points = 3;
  const int steps = count_steps(core, linking) / (1 + points);
  PrimalDual method(core, primal_, count_multiplier_);
  std::vector<double> multipliers = latest_->multipliers();
  std::vector<double> shares(core.size());
  double stepping = method.run(steps, team_);
  for (int point = 0; point < points; ++point) {
    stepping += method.run(steps, team_);
    for (int k = 0; k < view_.customers(); ++k)
      multipliers[k] += method.shifts()[k] / double{points};
    for (int k = 0; k < core.size(); ++k) shares[k] += method.primal(k) / points;
  }
  in_core_.assign(view_.sites(), false);
  for (const int site : core.sites) in_core_[site] = true;
  const double pricing = price(std::move(multipliers));
  if (team_.should_stop()) return 0;

  for (int k = 0; k < view_.customers(); ++k) {
    const bool is_held_back =
        method.shifts()[k] == core.ceilings[k] && reach[k] < max_multiplier(k);
    margins_[k] = std::clamp((is_held_back ? 2 : 0.5) * margins_[k], least_margin, most_margin);
    scales_[k] = scale_of(k, latest_->multipliers()[k]);
  }
  for (int k = 0; k < core.size(); ++k) primal_[core.sites[k]] = shares[k];
  count_multiplier_ = method.count_multiplier();
  ++rounds_;
  return linking + stepping + pricing;
}

// The first cores lack many sites, so they deserve few steps, unless pricing takes much longer.
int LinearProgram::count_steps(const Core& core, double linking) const {
  constexpr double most = 200;
  const double step = work_model::core_step(core.link_count, core.size(), view_.tiles());
  const double wanted = std::max(20.0 + 4 * rounds_, 0.5 * (latest_->work() + linking) / step);
  return static_cast<int>(std::min(wanted, most));
}

// The core keeps its sites that are partly open or nearly worth opening. A site that would pay has
// many neighbours that would too, so of those between two kept sites, only the best one joins.
std::vector<int> LinearProgram::choose_sites() const {
  std::vector<int> sites;
  int best = -1;
  for (const int site : view_.site_order()) {
    const double worth = static_cast<double>(view_.fixed_cost(site)) - latest_->reduced_cost(site);
    if (primal_[site] > 0 || (in_core_[site] && slack(site) <= near_share * worth)) {
      if (best >= 0) sites.push_back(std::exchange(best, -1));
      sites.push_back(site);
    } else if (slack(site) < (best < 0 ? 0 : slack(best))) {
      best = site;
    }
  }
  if (best >= 0) sites.push_back(best);
  return sites;
}

Core LinearProgram::core_around(const Service& incumbent, int size) const {
  std::vector<double> slacks(view_.sites());
  for (int site = 0; site < view_.sites(); ++site)
    slacks[site] = primal_[site] > 0 ? -HUGE_VAL : slack(site);
  for (const int site : incumbent.open_sites) slacks[site] = -HUGE_VAL;
  std::vector<double> sorted = slacks;
  const auto last = sorted.begin() + std::min(size, view_.sites() - 1);
  std::ranges::nth_element(sorted, last);
  // Of the sites that tie for the last place, only as many are taken as there is room for.
  auto ties = 1 + std::count(sorted.begin(), last, *last);
  std::vector<int> sites;
  for (const int site : view_.site_order()) {
    if (slacks[site] < *last || slacks[site] == -HUGE_VAL || (slacks[site] == *last && ties-- > 0))
      sites.push_back(site);
  }

  std::vector<double> reach(view_.customers());
  for (int k = 0; k < view_.customers(); ++k) {
    const double wanted = std::max(latest_->multipliers()[k] + 2 * least_margin * scales_[k],
                                   static_cast<double>(incumbent.second_costs[k] + 1));
    reach[k] = std::min(wanted, static_cast<double>(view_.cap(k)));
  }
  return {view_, std::move(sites), *latest_, reach, scales_, team_};
}

}  // namespace uflab

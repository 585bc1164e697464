#include "solver/tree/reduction.hpp"

#include <algorithm>

namespace uflab {

std::unique_ptr<Reduction> Reduction::make(const CostView& view, const LagrangianBound& bound,
                                           std::span<const double> primal, Cost cutoff,
                                           double most_costs, const Team& team) {
  auto reduction = std::make_unique<Reduction>();
  std::vector<int>& open = reduction->open_;
  std::vector<int>& free = reduction->free_;
  for (const int site : view.site_order()) {
    if (bound.bound_if_open(site) >= cutoff) continue;
    (bound.bound_if_closed(site) >= cutoff ? open : free).push_back(site);
  }
  const auto fixed_open = static_cast<int>(open.size());
  const CountLimits count{std::max(0, view.terms().count.least - fixed_open),
                          view.terms().count.most - fixed_open};
  if (free.empty() || count.most <= 0 || count.least > std::ssize(free)) return reduction;

  // A customer that no free site would serve for less is part of the offset.
  const Service rest = view.serve(open, team);
  const Service best_case = view.serve(free, team);
  std::vector<int> customers;
  reduction->offset_ = view.terms().sunk;
  for (const int site : open) reduction->offset_ += view.fixed_cost(site);
  for (int k = 0; k < view.customers(); ++k) {
    if (best_case.first_costs[k] < rest.first_costs[k] || k == 0) {
      customers.push_back(k);
      reduction->root_.multipliers.push_back(bound.multipliers()[k]);
    } else {
      reduction->offset_ += rest.first_costs[k];
    }
  }
  if (static_cast<double>(free.size() * customers.size()) > most_costs) return nullptr;
  reduction->fill(view, rest, customers, count, team);
  for (const int site : free) reduction->root_.primal.push_back(primal[site]);
  reduction->root_.primal.resize(reduction->instance_->sites());
  return reduction;
}

// An instance's solution can't be empty. So if no free site need open, there is one more site,
// which costs nothing and saves nobody anything.
void Reduction::fill(const CostView& view, const Service& rest, std::span<const int> customers,
                     CountLimits count, const Team& team) {
  std::vector<Cost> fixed(free_.size() + (count.least == 0 ? 1 : 0));
  std::vector<Cost> service(fixed.size() * customers.size());
  team.run(static_cast<int>(fixed.size()), [&](int place, int /*thread*/) {
    const std::span<Cost> row =
        std::span(service).subspan(place * customers.size(), customers.size());
    std::ranges::fill(row, infinite_cost);
    if (place < std::ssize(free_)) {
      fixed[place] = view.fixed_cost(free_[place]);
      view.write_costs(free_[place], customers, row);
    }
    for (std::size_t k = 0; k < row.size(); ++k)
      row[k] = std::min(row[k], rest.first_costs[customers[k]]);
  });
  const auto sites = static_cast<int>(fixed.size());
  instance_ =
      std::make_unique<Instance>(std::move(fixed), std::move(service), std::max(1, count.least),
                                 count.most < std::ssize(free_) ? count.most : sites);
  index_ = std::make_unique<CostIndex>(*instance_, team.threads());
}

std::vector<int> Reduction::solution(std::span<const int> sites) const {
  std::vector<int> all = open_;
  for (const int site : sites) {
    if (site < std::ssize(free_)) all.push_back(free_[site]);
  }
  std::ranges::sort(all);
  return all;
}

}  // namespace uflab

#include "solver/view/cost_view.hpp"

#include <algorithm>
#include <numeric>

namespace uflab {

void CostView::survey(std::vector<int> customers, std::vector<Cost> caps, std::vector<int> sites,
                      const Team& team) {
  input_customers_ = std::move(customers);
  site_order_ = std::move(sites);
  caps_ = std::move(caps);
  caps_.resize(round_up(caps_.size(), leaf_size));

  constexpr int least_leaves_per_block = 8;
  constexpr int max_block_depth = 6;
  const int leaves = this->customers() / leaf_size;
  first_leaves_ = {0, leaves};
  // Blocks grow with the instance too, since a site on a border is summed in both.
  for (; block_depth_ < max_block_depth &&
         leaves >> (block_depth_ * 3 / 2 + 1) >= least_leaves_per_block;
       ++block_depth_) {
    std::vector<int> halves{0};
    for (std::size_t k = 1; k < first_leaves_.size(); ++k)
      halves.insert(halves.end(),
                    {(first_leaves_[k - 1] + first_leaves_[k]) / 2, first_leaves_[k]});
    first_leaves_ = std::move(halves);
  }

  if (!terms_.always_open.empty()) caps_ = serve(terms_.always_open, team).first_costs;
  std::vector<int> usable;
  std::ranges::copy_if(site_order_, std::back_inserter(usable),
                       [&](int site) { return fixed_cost(site) < terms_.forbidden; });
  cheapest_ = serve(std::move(usable), team);
  cheapest_.open_sites = {};
  cheapest_.second_costs = {};
  least_service_cost_ =
      std::reduce(cheapest_.first_costs.begin(), cheapest_.first_costs.end(), terms_.sunk);
}

Service CostView::serve(std::vector<int> open_sites, const Team& team) const {
  Service service{.open_sites = std::move(open_sites),
                  .cost = terms_.sunk,
                  .sites = std::vector<int>(customers(), -1),
                  .first_costs = caps_,
                  .second_costs = caps_};
  std::ranges::sort(service.open_sites);
  if (!service.open_sites.empty()) find_nearest(service, team);
  for (int k = 0; k < customers(); ++k) {
    service.cost += service.first_costs[k] = std::min(service.first_costs[k], caps_[k]);
    service.second_costs[k] = std::min(service.second_costs[k], caps_[k]);
  }
  for (const int site : service.open_sites) service.cost += fixed_cost(site);
  if (!terms_.count.allow(service.open_sites.size())) service.cost = infinite_cost;
  return service;
}

std::vector<double> CostView::sum_of(std::vector<std::vector<double>> sums) const {
  std::vector<double> total = std::move(sums[0]);
  total.resize(sites());
  for (const std::vector<double>& part : std::span(sums).subspan(1)) {
    for (std::size_t site = 0; site < part.size(); ++site) total[site] += part[site];
  }
  return total;
}

Cost CostView::cost(std::span<const int> open_sites, int threads) const {
  return serve({open_sites.begin(), open_sites.end()}, Team(threads)).cost;
}

}  // namespace uflab

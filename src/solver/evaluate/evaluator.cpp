#include "solver/evaluate/evaluator.hpp"

#include <bit>

#include "solver/evaluate/kernels.hpp"
#include "solver/work_model.hpp"

namespace uflab {

Cost Evaluator::cost(std::span<const int> open_sites) {
  if (!index_.count().allow(open_sites.size())) return infinite_cost;
  return index_.fixed_cost(open_sites) + service_cost(open_sites, infinite_cost);
}

Cost Evaluator::cost_or_bound(SiteBits open_sites, Cost limit) {
  // Counting the sites is quicker than listing them, and may be enough.
  Cost least = index_.least_service_cost();
  for (const std::uint64_t word : open_sites)
    least += std::popcount(word) * index_.least_fixed_cost();
  if (least >= limit) return least;

  const Instance& instance = index_.instance();
  int* const listed = listed_.data();
  std::size_t count = 0;
  Cost fixed = 0;
  for_each_site(open_sites, [&](int site) {
    listed[count++] = site;
    fixed += instance.fixed_cost(site);
  });
  if (count == 0) return infinite_cost;
  const std::span<const int> sites(listed, count);
  const Cost room = limit - fixed;
  if (room <= index_.least_service_cost()) return fixed + index_.least_service_cost();
  if (index_.has_byte_ranks() && index_.customers() <= work_model::max_customers_without_byte_bound)
    return fixed + index_.service_cost_by_ranks(sites);
  if (count <= work_model::max_sites_for_byte_bound) {
    if (const Cost bound = index_.service_bound(sites, room); bound >= room) return fixed + bound;
  }
  return fixed + service_cost(sites, room);
}

Cost Evaluator::service_cost(std::span<const int> open_sites, Cost limit) {
  const std::size_t open = open_sites.size();
  if (index_.has_byte_ranks() && open > work_model::rows_per_look_up)
    return index_.service_cost_by_ranks(open_sites);
  // A walk along a customer's ranking passes every closed site before the first open one.
  if (open / work_model::rows_per_look_up > work_model::look_ups_per_walk + index_.sites() / open)
    return walk_rankings(open_sites, limit);
  return kernels::sum_of_minima(index_.instance().service_costs(0).data(), index_.customers(),
                                open_sites, limit);
}

Cost Evaluator::walk_rankings(std::span<const int> open_sites, Cost limit) {
  for (const int site : open_sites) is_open_[site] = 1;
  Cost sum = 0;
  for (int customer = 0; customer < index_.customers() && sum < limit; ++customer) {
    const Ranking ranking = index_.ranking(customer);
    std::size_t rank = 0;
    while (is_open_[ranking.sites[rank]] == 0) ++rank;
    sum += ranking.costs[rank];
  }
  for (const int site : open_sites) is_open_[site] = 0;
  return sum;
}

}  // namespace uflab

#include "solver/evaluate/evaluator.hpp"

#include <algorithm>
#include <bit>

#include "solver/evaluate/kernels.hpp"

namespace uflab {
namespace {

// With this many sites open, even one byte per cost is more to read than the rankings.
constexpr std::size_t max_sites_for_bound = 1500;

// With this few customers, the exact cost by ranks is about as quick as the bound.
constexpr int max_customers_without_bound = 64;

// A look-up in a customer's ranking takes as long as reading this many rows.
constexpr std::size_t rows_per_look_up = 3;

}  // namespace

Evaluator::Evaluator(const CostIndex& index)
    : index_(index), listed_(index.sites()), is_open_(index.sites()) {
  for (int site = 0; site < index.sites(); ++site)
    least_fixed_cost_ = std::min(least_fixed_cost_, index.instance().fixed_cost(site));
}

Cost Evaluator::cost(std::span<const int> open_sites) {
  if (open_sites.empty()) return infinite_cost;
  Cost fixed = 0;
  for (const int site : open_sites) fixed += index_.instance().fixed_cost(site);
  return fixed + service_cost(open_sites, infinite_cost);
}

Cost Evaluator::cost_or_bound(SiteBits open_sites, Cost limit) {
  // Counting the sites is quicker than listing them, and may be enough.
  Cost least = index_.least_service_cost();
  for (const std::uint64_t word : open_sites) least += std::popcount(word) * least_fixed_cost_;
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
  if (index_.has_byte_ranks() && index_.customers() <= max_customers_without_bound)
    return fixed + index_.service_cost_by_ranks(sites);
  if (count <= max_sites_for_bound) {
    if (const Cost bound = index_.service_bound(sites, room); bound >= room) return fixed + bound;
  }
  return fixed + service_cost(sites, room);
}

Cost Evaluator::service_cost(std::span<const int> open_sites, Cost limit) {
  const std::size_t open = open_sites.size();
  if (index_.has_byte_ranks() && open > rows_per_look_up)
    return index_.service_cost_by_ranks(open_sites);
  // Per customer, the rows cost a step for every few open sites. A walk costs a mispredicted branch
  // and a step for every closed site before the first open one.
  if (open / 3 > 16 + index_.sites() / open) return walk_rankings(open_sites, limit);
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

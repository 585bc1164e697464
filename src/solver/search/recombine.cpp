#include "solver/search/recombine.hpp"

#include <numeric>

namespace uflab {

std::vector<int> recombine(const CostIndex& index, const Neighbourhood& base,
                           const Neighbourhood& other) {
  std::vector<int> parents(index.sites());
  std::iota(parents.begin(), parents.end(), 0);
  const auto group_of = [&](int site) {
    while (parents[site] != site) site = parents[site] = parents[parents[site]];
    return site;
  };
  const auto differs = [&](int site) { return base.is_open(site) != other.is_open(site); };

  // What going over to `other` adds to the cost, first by site and then by group.
  std::vector<Cost> changes(index.sites());
  for (int customer = 0; customer < index.customers(); ++customer) {
    const int from = base.site_of(customer);
    const int to = other.site_of(customer);
    if (differs(from) && differs(to)) parents[group_of(from)] = group_of(to);
    changes[differs(from) ? from : to] += other.paid(customer) - base.paid(customer);
  }
  std::vector<Cost> group_changes(index.sites());
  for (int site = 0; site < index.sites(); ++site) {
    if (!differs(site)) continue;
    const Cost fixed = index.instance().fixed_cost(site);
    group_changes[group_of(site)] += changes[site] + (other.is_open(site) ? fixed : -fixed);
  }

  std::vector<int> open_sites;
  for (int site = 0; site < index.sites(); ++site) {
    if ((group_changes[group_of(site)] < 0 ? other : base).is_open(site))
      open_sites.push_back(site);
  }
  return open_sites;
}

}  // namespace uflab

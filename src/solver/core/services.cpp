#include "solver/core/services.hpp"

#include <algorithm>
#include <array>
#include <numeric>

namespace uflab {
namespace {

// Adds up to `count` sites, by drawing customers in proportion to what their cheapest site would
// save them. The draws are evenly spaced along the view's order, which spreads them out.
void add_sites(const CostView& view, const Service& service, int count, Random& random,
               std::vector<int>& sites) {
  const auto saving = [&](int k) {
    return static_cast<double>(service.first_costs[k] - view.cheapest_cost(k));
  };
  double total = 0;
  for (int k = 0; k < view.customers(); ++k) total += saving(k);
  double due = random.uniform() * total / count;
  const std::size_t most = sites.size() + count;
  for (int k = 0; k < view.customers() && sites.size() < most; ++k) {
    due -= saving(k);
    if (due >= 0 || saving(k) == 0) continue;
    sites.push_back(view.cheapest_site(k));
    due += total / count;
  }
  std::ranges::sort(sites);
  sites.erase(std::unique(sites.begin(), sites.end()), sites.end());
}

// Adds the sites with the least fixed costs until there are enough.
void add_cheapest(const CostView& view, std::vector<int>& sites) {
  std::vector<int> others;
  for (int site = 0; site < view.sites(); ++site) {
    if (!std::ranges::binary_search(sites, site)) others.push_back(site);
  }
  std::ranges::stable_sort(others, {}, [&](int site) { return view.fixed_cost(site); });
  others.resize(view.terms().count.least - sites.size());
  sites.insert(sites.end(), others.begin(), others.end());
}

/// What going over to the other solution in one group adds to the cost and to the count.
struct Group {
  int root = 0;
  Cost cost = 0;
  int count = 0;
};

// Sorts the groups so that those which pay best come first, and adding and dropping sites
// alternate.
std::vector<Group> balanced(const std::vector<Group>& groups) {
  std::array<std::vector<Group>, 2> sides;
  for (const Group& group : groups) sides[group.count > 0 ? 0 : 1].push_back(group);
  for (std::vector<Group>& side : sides) {
    std::ranges::stable_sort(side, std::greater(),
                             [](const Group& group) { return group.cost / std::abs(group.count); });
  }
  std::vector<Group> order;
  for (int change = 0; order.size() < groups.size(); change += order.back().count) {
    std::vector<Group>& side =
        sides[sides[1].empty() || (change <= 0 && !sides[0].empty()) ? 0 : 1];
    order.push_back(side.back());
    side.pop_back();
  }
  return order;
}

// Chooses the cheapest groups that change the count by `least` to `most`, as a knapsack is packed.
// It looks only at choices whose count stays near 0 on the way.
std::vector<Group> choose_groups(const std::vector<Group>& unordered, int least, int most) {
  constexpr int middle = 16;
  constexpr int width = 2 * middle + 1;
  const std::vector<Group> groups = balanced(unordered);
  std::array<Cost, width> costs{};
  costs.fill(infinite_cost);
  costs[middle] = 0;
  std::vector<std::array<bool, width>> is_taken(groups.size());
  for (std::size_t k = 0; k < groups.size(); ++k) {
    const std::array<Cost, width> before = costs;
    for (int to = 0; to < width; ++to) {
      const int from = to - groups[k].count;
      if (from < 0 || from >= width || before[from] == infinite_cost) continue;
      is_taken[k][to] = before[from] + groups[k].cost <= costs[to];
      if (is_taken[k][to]) costs[to] = before[from] + groups[k].cost;
    }
  }
  auto at = std::min_element(costs.begin() + middle + std::max(least, -middle),
                             costs.begin() + middle + std::min(most, middle) + 1) -
            costs.begin();
  std::vector<Group> chosen;
  for (std::size_t k = groups.size(); k-- > 0;) {
    if (is_taken[k][at]) at -= chosen.emplace_back(groups[k]).count;
  }
  return chosen;
}

// The groups that are worth taking.
std::vector<Group> worthwhile(const std::vector<Group>& groups, int least, int most) {
  std::vector<Group> chosen;
  std::ranges::copy_if(groups, std::back_inserter(chosen),
                       [](const Group& group) { return group.cost <= 0; });
  int change = 0;
  for (const Group& group : chosen) change += group.count;
  if (least <= change && change <= most) return chosen;

  const auto changes_count = [](const Group& group) { return group.count != 0; };
  std::erase_if(chosen, changes_count);
  std::vector<Group> others;
  std::ranges::copy_if(groups, std::back_inserter(others), changes_count);
  std::ranges::copy(choose_groups(others, least, most), std::back_inserter(chosen));
  return chosen;
}

}  // namespace

Service seed_solution(const CostView& view, Random& random, const Team& team,
                      const std::function<void(const Service&)>& on_solution) {
  const CountLimits count = view.terms().count;
  Service service = view.serve({}, team);
  for (std::vector<int> sites; std::ssize(sites) < count.most;) {
    const auto size = static_cast<int>(sites.size());
    // With too few sites there is no cost to compare, so the rounds can be larger.
    const int more = size < count.least ? std::max(size, count.least / 8) : size / 2;
    if (!team.should_stop())
      add_sites(view, service, std::clamp(more, 1, count.most - size), random, sites);
    if (std::ssize(sites) == size && size >= count.least) break;
    if (std::ssize(sites) == size) add_cheapest(view, sites);
    Service next = view.serve(sites, team);
    if (next.cost >= service.cost && service.cost != infinite_cost) break;
    service = std::move(next);
    sites = service.open_sites;
    if (service.cost != infinite_cost) on_solution(service);
  }
  return service;
}

std::vector<int> recombine(const CostView& view, const Service& base, const Service& other) {
  // This is 1 for a site that only `other` opens, and -1 for one that only `base` does.
  std::vector<int> changes(view.sites() + 1);
  for (const int site : base.open_sites) --changes[site + 1];
  for (const int site : other.open_sites) ++changes[site + 1];
  std::vector<int> parents(changes.size());
  std::iota(parents.begin(), parents.end(), 0);
  const auto root_of = [&](int item) {
    while (parents[item] != item) item = parents[item] = parents[parents[item]];
    return item;
  };

  std::vector<Cost> costs(changes.size());
  for (int k = 0; k < view.customers(); ++k) {
    const int from = base.sites[k] + 1;
    const int to = other.sites[k] + 1;
    if (changes[from] != 0 && changes[to] != 0) parents[root_of(from)] = root_of(to);
    costs[changes[from] != 0 ? from : to] += other.first_costs[k] - base.first_costs[k];
  }
  std::vector<Group> groups;
  std::vector<int> places(changes.size(), -1);
  for (int item = 1; item <= view.sites(); ++item) {
    if (changes[item] == 0) continue;
    int& place = places[root_of(item)];
    if (place < 0) {
      place = static_cast<int>(groups.size());
      groups.push_back({root_of(item)});
    }
    groups[place].cost += costs[item] + changes[item] * view.fixed_cost(item - 1);
    groups[place].count += changes[item];
  }

  const CountLimits count = view.terms().count;
  const auto size = static_cast<int>(base.open_sites.size());
  std::vector<bool> is_taken(changes.size());
  for (const Group& group : worthwhile(groups, count.least - size, count.most - size))
    is_taken[group.root] = true;
  std::vector<int> open_sites;
  for (const int site : base.open_sites) {
    if (!is_taken[root_of(site + 1)]) open_sites.push_back(site);
  }
  for (const int site : other.open_sites) {
    if (is_taken[root_of(site + 1)]) open_sites.push_back(site);
  }
  std::ranges::sort(open_sites);
  return open_sites;
}

}  // namespace uflab

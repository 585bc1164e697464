#include "solver/core/core.hpp"

#include <numeric>
#include <utility>

#include "solver/core/core_kernels.hpp"

namespace uflab {

Core::Core(const CostView& costs, std::vector<int> chosen, const LagrangianBound& bound,
           std::span<const double> reach, std::span<const double> scales, const Team& team)
    : view(costs),
      sites(std::move(chosen)),
      blocks(view.link(sites, reach, bound.multipliers(), team)),
      floors(view.customers()),
      ceilings(view.customers()) {
  if (team.should_stop()) return;
  for (const int site : sites) reduced_costs.push_back(bound.reduced_cost(site));
  for (int k = 0; k < view.customers(); ++k) {
    const double multiplier = bound.multipliers()[k];
    floors[k] = static_cast<float>(static_cast<double>(view.cheapest_cost(k)) - multiplier);
    ceilings[k] = static_cast<float>(reach[k] - multiplier);
  }
  make_slots(team);
  size_steps(scales, team);
}

void Core::make_slots(const Team& team) {
  slots.resize(blocks.size());
  std::vector<std::vector<int>> lookups(team.threads());
  team.run(static_cast<int>(blocks.size()), [&](int block, int thread) {
    std::vector<int>& slot_of = lookups[thread];
    slot_of.resize(size(), -1);
    Slots& own = slots[block];
    own.of_links.reserve(blocks[block].sites.size());
    for (const int site : blocks[block].sites) {
      if (slot_of[site] < 0) {
        slot_of[site] = static_cast<int>(own.sites.size());
        own.sites.push_back(site);
      }
      own.of_links.push_back(slot_of[site]);
    }
    for (const int site : own.sites) slot_of[site] = -1;
  });

  site_slot_starts.assign(size() + 1, 0);
  int count = 0;
  for (Slots& own : slots) {
    own.first = std::exchange(count, count + static_cast<int>(own.sites.size()));
    link_count += static_cast<double>(own.of_links.size());
    for (const int site : own.sites) ++site_slot_starts[site + 1];
  }
  std::partial_sum(site_slot_starts.begin(), site_slot_starts.end(), site_slot_starts.begin());
  site_slots.resize(count);
  std::vector<int> next = site_slot_starts;
  for (const Slots& own : slots) {
    for (int k = 0; k < std::ssize(own.sites); ++k)
      site_slots[next[own.sites[k]]++] = own.first + k;
  }
}

// The method converges if a customer's step size is its weight over the number of sites that it
// reaches, and a site's is one over the sum of its customers' weights. Those numbers change in the
// course of the steps, so a site's is a little shorter.
void Core::size_steps(std::span<const double> scales, const Team& team) {
  constexpr double weight_per_scale = 0.07;
  constexpr double caution = 0.9;
  dual_steps.resize(view.customers());
  double total = 0;
  for (int k = 0; k < view.customers(); ++k)
    total += dual_steps[k] = static_cast<float>(weight_per_scale * scales[k]);
  std::vector<float> weights(site_slots.size());
  team.run(static_cast<int>(blocks.size()), [&](int block, int /*thread*/) {
    const Slots& own = slots[block];
    AlignedVector<float> scratch(own.sites.size() * tile_size);
    core_kernels::size_steps({blocks[block], own.of_links.data(), own.sites.size(), scratch.data()},
                             &dual_steps[blocks[block].first_tile * std::size_t{tile_size}],
                             weights.data() + own.first);
  });
  primal_steps.assign(round_up(size(), tile_size), 0);
  for (int site = 0; site < size(); ++site)
    primal_steps[site] = caution / (sum_slots(site, weights) + total / view.customers());
}

}  // namespace uflab

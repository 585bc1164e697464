#include "solver/core/sampler.hpp"

#include <algorithm>

namespace uflab {

Sampler::Sampler(Core core, const LinearProgram& program, bool with_swaps)
    : core_(std::move(core)),
      links_(core_),
      places_(core_.view.sites(), -1),
      primal_(program.primal()),
      count_multiplier_(program.count_multiplier()),
      with_swaps_(with_swaps) {
  double open = 0;
  for (int k = 0; k < core_.size(); ++k) {
    const int site = core_.sites[k];
    places_[site] = k;
    fixed_.push_back(static_cast<double>(core_.view.fixed_cost(site)));
    worth_ += primal_[site] * (fixed_[k] - core_.reduced_costs[k]);
    open += primal_[site];
  }
  worth_ = (1 + worth_) / std::max(1.0, open);
  // A customer beyond its links pays half as much again as they reach. If that is the cost of not
  // being served at all, it is cut, since it would drown the others in a sum of floats.
  for (int k = 0; k < core_.view.customers(); ++k) {
    const double floor = core_.floors[k];
    const auto most = static_cast<double>(core_.view.cap(k) - core_.view.cheapest_cost(k));
    const double excess = std::min({1.5 * (core_.ceilings[k] - floor), most, 1e3 * worth_ - floor});
    unserved_.push_back(static_cast<float>(floor + excess));
  }
}

std::vector<int> Sampler::places_of(std::span<const int> sites) const {
  std::vector<int> places(sites.size());
  std::ranges::transform(sites, places.begin(), [&](int site) { return places_[site]; });
  std::ranges::sort(places);
  return places;
}

}  // namespace uflab

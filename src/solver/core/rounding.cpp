// Two ways to round the linear program: at once, and gradually, so that each site's neighbours have
// time to make way.

#include <algorithm>
#include <cmath>
#include <numeric>

#include "solver/core/primal_dual.hpp"
#include "solver/core/sampler.hpp"

namespace uflab {
namespace {

// A tilt is a share of what a site is worth. It doubles from the first to the last.
constexpr double first_tilt = 0.002;
constexpr int tilts = 9;
constexpr int updates_per_tilt = 4;
constexpr double pinned_tilt = 0.1;

// Neighbours have places near each other, so each run that is left free is a patch of the map.
std::vector<bool> pin_runs(std::span<const int> places, int patch, int size, Random& random) {
  std::vector<bool> is_pinned(size);
  if (patch == 0) return is_pinned;
  bool pins = random.below(2) == 0;
  int left = random.below(patch);
  for (const int place : places) {
    if (left-- == 0) {
      pins = !pins;
      left = patch / 2 + random.below(patch);
    }
    is_pinned[place] = pins;
  }
  return is_pinned;
}

// The sites that are the most open, as many as their shares add up to, as far as the count allows.
std::vector<int> most_open(std::span<const int> sites, std::span<const double> shares,
                           CountLimits count) {
  std::vector<std::pair<double, int>> ranked(sites.size());
  for (std::size_t k = 0; k < sites.size(); ++k) ranked[k] = {-shares[k], sites[k]};
  const double total = std::rint(std::accumulate(shares.begin(), shares.end(), 0.0));
  std::vector<int> open(std::clamp(static_cast<int>(total), count.least, count.most));
  std::ranges::nth_element(ranked, ranked.begin() + std::ssize(open));
  for (std::size_t k = 0; k < open.size(); ++k) open[k] = ranked[k].second;
  std::ranges::sort(open);
  return open;
}

}  // namespace

Sampler::Sample Sampler::round(std::span<const int> incumbent, Random& random) const {
  // On a large instance no draw is right everywhere, so most draws keep much of the incumbent.
  const double pull = random.below(4) == 0 ? 0 : 0.5;
  std::vector<double> chances(core_.size());
  for (const int site : incumbent) chances[places_[site]] = pull;
  Sample sample;
  // What a draw leaves over is added to the next chance, which keeps the count right.
  double left_over = 0;
  for (int k = 0; k < core_.size(); ++k) {
    const double chance = chances[k] + (1 - pull) * primal_[core_.sites[k]];
    const double doubt = 2 * std::min(chance, 1 - chance);
    const bool opens = random.uniform() < chance + doubt * left_over;
    left_over += chance - (opens ? 1 : 0);
    if (opens) sample.open_sites.push_back(core_.sites[k]);
  }
  return sample;
}

Sampler::Sample Sampler::dive(std::span<const int> incumbent, int steps, int patch, Random& random,
                              const Team& team) const {
  // A site is tilted open once it is more open than its threshold. Each dive draws its own, and in
  // half of them the incumbent's sites have a head start.
  const std::vector<int> places = places_of(incumbent);
  const double head_start = 0.3 * random.below(2);
  std::vector<double> thresholds(core_.size());
  for (double& threshold : thresholds) threshold = 0.75 - 0.5 * random.uniform();
  for (const int place : places) thresholds[place] -= head_start;
  const std::vector<bool> is_pinned = pin_runs(places, patch, core_.size(), random);

  PrimalDual method(core_, primal_, count_multiplier_);
  Sample sample;
  for (int update = 0; update < tilts * updates_per_tilt; ++update) {
    const double tilt = first_tilt * (1 << update / updates_per_tilt);
    double undecided = 0;
    for (int k = 0; k < core_.size(); ++k) {
      const double open = method.primal(k);
      const double discount = is_pinned[k] ? pinned_tilt + tilt : tilt * (open - thresholds[k]);
      method.set_surcharge(k, -discount * worth_);
      undecided += std::min(open, 1 - open);
    }
    if (undecided < 0.1 && update >= updates_per_tilt) break;
    sample.work += method.run(steps / updates_per_tilt, team);
  }
  std::vector<double> shares(core_.size());
  for (int k = 0; k < core_.size(); ++k) shares[k] = method.primal(k);
  sample.open_sites = most_open(core_.sites, shares, core_.view.terms().count);
  return sample;
}

}  // namespace uflab

// Simulated annealing by flips and swaps among the sites of a core.

#include <algorithm>
#include <bit>
#include <cmath>

#include "solver/core/sampler.hpp"
#include "solver/work_model.hpp"

namespace uflab {
namespace {

// This is about -log(u) for a uniform u, which it takes from 16 bits. A float's bits are nearly its
// logarithm, and unlike std::log they are the same everywhere.
float exponential(std::uint32_t bits) {
  const auto pattern = std::bit_cast<std::int32_t>(static_cast<float>(bits + 1));
  return static_cast<float>(std::bit_cast<std::int32_t>(65536.0F) - pattern) * (0.693F * 0x1p-23F);
}

}  // namespace

class Sampler::Walk {
 public:
  Walk(const Sampler& sampler, std::span<const int> open, Random& random)
      : sampler_(sampler),
        count_(sampler.core_.view.terms().count),
        solution_(sampler.links_, sampler.unserved_, open),
        random_(random),
        rent_(sampler.count_multiplier_) {}

  /// Proposes a move for each site. The count may stray from its limits by `leeway`, which lets a
  /// site close in one region while another opens far away.
  void sweep(double temperature, int leeway) {
    // Rounding errors must not pass for gains, but at any heat a tie is worth taking.
    const double noise = 1e-6 * sampler_.worth_;
    const int fewest = std::max(1, count_.least - leeway);
    const int most = count_.most + leeway;
    for (int site = 0; site < sampler_.core_.size(); ++site) {
      const std::uint32_t bits = random_.bits();
      const double allowed = temperature > 0 ? temperature * exponential(bits >> 16) : -noise;
      if (!solution_.is_open(site)) {
        try_opening(site, bits & 0xffff, allowed, solution_.open_count() < most);
      } else if (solution_.open_count() > fewest && closing_delta(site) - rent_ < allowed) {
        solution_.close(site);
      }
    }
    if (solution_.open_count() > count_.most) rent_ += temperature / 2;
    if (solution_.open_count() < count_.least) rent_ -= temperature / 2;
  }

  /// Makes the cheapest flips that bring the count within its limits.
  void meet_count() {
    while (!count_.allow(solution_.open_count())) {
      const bool closes = solution_.open_count() > count_.most;
      std::pair best(HUGE_VAL, 0);
      for (int site = 0; site < sampler_.core_.size(); ++site) {
        if (solution_.is_open(site) != closes) continue;
        best = std::min(best, {closes ? closing_delta(site) : opening_delta(site), site});
      }
      closes ? solution_.close(best.second) : solution_.open(best.second);
    }
  }

  const CoreSolution& solution() const { return solution_; }

 private:
  double closing_delta(int site) { return solution_.loss(site) - sampler_.fixed_[site]; }
  double opening_delta(int site) {
    return sampler_.fixed_[site] - solution_.savings(site, site).by_opening;
  }

  // The site may replace the one that serves a customer near it, or one time in 16 any customer.
  int draw_rival(int site, std::uint32_t bits) {
    const std::span<const int> tiles = sampler_.links_.column(site).customers;
    const bool is_near = !tiles.empty() && bits / tile_size % 16 != 0;
    const int rival =
        is_near ? solution_.site_of(tiles[bits * tiles.size() >> 16] + bits % tile_size) : -1;
    return rival >= 0 ? rival : solution_.site_of(random_.below(sampler_.core_.view.customers()));
  }

  void try_opening(int site, std::uint32_t bits, double allowed, bool has_room) {
    const int rival = draw_rival(site, bits);
    const core_kernels::Savings savings = solution_.savings(site, rival);
    const double fixed = sampler_.fixed_[site];
    const double opening = has_room ? fixed + rent_ - savings.by_opening : HUGE_VAL;
    const double swapping = rival >= 0 && sampler_.with_swaps_
                                ? fixed - savings.after_closing + closing_delta(rival)
                                : HUGE_VAL;
    if (std::min(opening, swapping) >= allowed) return;
    solution_.open(site);
    if (swapping <= opening) solution_.close(rival);
  }

  const Sampler& sampler_;
  CountLimits count_;
  CoreSolution solution_;
  Random& random_;
  /// Each open site is charged this beside its fixed cost, which keeps the count near its limits.
  double rent_;
};

Sampler::Sample Sampler::anneal(std::span<const int> open_sites, const Annealing& annealing,
                                Random& random, const Team& team) const {
  // The last tenth of the sweeps keep to the count, and a few more only descend.
  constexpr int cold_sweeps = 4;
  Walk walk(*this, places_of(open_sites), random);
  for (int left = annealing.sweeps; left > 0 && !team.should_stop(); --left)
    walk.sweep(annealing.heat * worth_ * left / annealing.sweeps,
               10 * left > annealing.sweeps ? 1 : 0);
  walk.meet_count();
  for (int k = 0; k < cold_sweeps && !team.should_stop(); ++k) walk.sweep(0, 0);

  const double proposals = static_cast<double>(annealing.sweeps + cold_sweeps) * core_.size();
  Sample sample{{}, work_model::annealing(walk.solution().links_read(), proposals)};
  for (int k = 0; k < core_.size(); ++k) {
    if (walk.solution().is_open(k)) sample.open_sites.push_back(core_.sites[k]);
  }
  return sample;
}

}  // namespace uflab

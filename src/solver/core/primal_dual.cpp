#include "solver/core/primal_dual.hpp"

#include <array>
#include <cmath>
#include <utility>

#include "solver/evaluate/parallel_for.hpp"
#include "solver/work_model.hpp"

namespace uflab {

PrimalDual::PrimalDual(const Core& core, std::span<const double> primal, double count_multiplier)
    : core_(core),
      parts_(std::clamp(core.size() / work_model::min_sites_per_part, 1, max_parts)),
      shifts_(core.view.customers()),
      costs_(core.reduced_costs),
      primal_(core.primal_steps.size()),
      targets_(core.primal_steps.size()),
      count_multiplier_(count_multiplier),
      growth_(core.site_slots.size()),
      earlier_growth_(core.size()) {
  for (int site = 0; site < core.size(); ++site) primal_[site] = primal[core.sites[site]];
}

double PrimalDual::run(int steps, const Team& team) {
  const double work = work_model::core_step(core_.link_count, core_.size(), core_.view.tiles());
  const Team crew = work < work_model::min_work_for_threads ? team.alone() : team;
  scratch_.resize(crew.threads());
  for (int step = 0; step < steps && !team.should_stop(); ++step) {
    crew.run(static_cast<int>(core_.blocks.size()),
             [&](int block, int thread) { move_multipliers(block, scratch_[thread]); });
    crew.run(parts_, [&](int part, int /*thread*/) {
      const auto [first, end] = sites_of(part);
      move_sites(first, std::min(end, core_.size()));
    });
    meet_count(crew);
  }
  return steps * work;
}

void PrimalDual::move_multipliers(int block, Scratch& scratch) {
  const Core::Slots& slots = core_.slots[block];
  const std::size_t count = slots.sites.size();
  if (scratch.primal.size() < count)
    scratch = {std::vector<float>(count), AlignedVector<float>(count * tile_size)};
  for (std::size_t slot = 0; slot < count; ++slot)
    scratch.primal[slot] = static_cast<float>(primal(slots.sites[slot]));
  const std::size_t first = core_.blocks[block].first_tile * std::size_t{tile_size};
  core_kernels::move_multipliers(
      {core_.blocks[block], slots.of_links.data(), count, scratch.sums.data()},
      {scratch.primal.data(), &core_.dual_steps[first], &core_.floors[first],
       &core_.ceilings[first]},
      &shifts_[first], growth_.data() + slots.first);
}

// A site responds to its contributions as they would be after one more step like the last.
void PrimalDual::move_sites(int first, int end) {
  for (int site = first; site < end; ++site) {
    const double growth = core_.sum_slots(site, growth_);
    const double surplus = 2 * growth - std::exchange(earlier_growth_[site], growth) - costs_[site];
    targets_[site] = primal(site) + surplus * core_.primal_steps[site];
  }
}

std::pair<int, int> PrimalDual::sites_of(int part) const {
  const auto [first, end] = even_part(std::ssize(targets_) / tile_size, part, parts_);
  return {first * tile_size, end * tile_size};
}

core_kernels::Openness PrimalDual::open_sites(const Team& team) {
  std::array<core_kernels::Openness, max_parts> sums;
  team.run(parts_, [&](int part, int /*thread*/) {
    const auto [first, end] = sites_of(part);
    sums[part] =
        core_kernels::sum_openness(std::span(targets_).subspan(first, end - first),
                                   &core_.primal_steps[first], count_multiplier_, &primal_[first]);
  });
  for (int part = 1; part < parts_; ++part)
    sums[0] = {sums[0].total + sums[part].total, sums[0].slope + sums[part].slope};
  return sums[0];
}

// The sum of the shares falls as the multiplier grows. It must be at the most sites if that is
// positive, and at the fewest if it is negative. This is Newton's method, kept within a bracket.
void PrimalDual::meet_count(const Team& team) {
  constexpr int most_tries = 100;
  const CountLimits count = core_.view.terms().count;
  double& multiplier = count_multiplier_;
  double low = -HUGE_VAL;
  double high = HUGE_VAL;
  double stride = 0.01 / core_.primal_steps[0];
  for (int tries = 0; tries < most_tries; ++tries) {
    const auto [total, slope] = open_sites(team);
    const double excess =
        total - std::clamp<double>(total, multiplier > 0 ? count.most : count.least,
                                   multiplier < 0 ? count.least : count.most);
    if (std::abs(excess) < 1e-7 * (100 + total)) return;
    (excess > 0 ? low : high) = multiplier;
    double next = multiplier + (slope > 0 ? excess / slope : std::copysign(stride *= 4, excess));
    if (next <= low || next >= high) next = (low + high) / 2;
    if (!std::isfinite(next)) return;
    multiplier = count.least < count.most && next * multiplier < 0 ? 0 : next;
  }
}

}  // namespace uflab

#include "solver/bounds/tiles.hpp"

#include <algorithm>
#include <limits>
#include <vector>

namespace uflab {
namespace {

// It looks at one block. No number is negative, so a difference fits 16 bits.
std::int16_t least_difference(const std::int16_t* from, const std::int16_t* taken) {
  std::int16_t least = std::numeric_limits<std::int16_t>::max();
  for (std::size_t k = 0; k < dense::padding; ++k)
    least = std::min(least, static_cast<std::int16_t>(from[k] - taken[k]));
  return least;
}

}  // namespace

Tiles::Tiles(const QuantizedCosts& costs)
    : costs_(costs),
      blocks_(costs.caps.size() / dense::padding),
      padded_blocks_(round_up(blocks_, dense::padding)),
      margins_(costs.fixed.size() * padded_blocks_) {
  for (int site = 0; site < std::ssize(costs.fixed); ++site) {
    for (std::size_t block = 0; block < blocks_; ++block) {
      const std::size_t column = block * dense::padding;
      margins_[site * padded_blocks_ + block] =
          least_difference(costs.matrix().row(site) + column, &costs.root_multipliers[column]);
    }
  }
}

double Tiles::share_reached() const {
  const auto reached = std::ranges::count_if(margins_, [](int margin) { return margin < 0; });
  return static_cast<double>(reached) / static_cast<double>(costs_.fixed.size() * blocks_);
}

std::int16_t Tiles::rise(const std::int16_t* multipliers, std::size_t column) const {
  return static_cast<std::int16_t>(
      -least_difference(&costs_.root_multipliers[column], multipliers + column));
}

std::int64_t Tiles::sum_contributions(std::span<const int> sites, const std::int16_t* multipliers,
                                      std::int32_t* sums) const {
  // In the padding, margins and rises are both 0, so nothing is reached.
  AlignedVector<std::int16_t> rises(padded_blocks_);
  for (std::size_t block = 0; block < blocks_; ++block)
    rises[block] = rise(multipliers, block * dense::padding);
  return dense::sum_contributions_in_reach(costs_.matrix(), margins(), rises.data(), sites,
                                           multipliers, sums);
}

void Tiles::move_multipliers(const dense::DualStep& step, std::size_t first, std::size_t end,
                             std::int16_t* multipliers) const {
  std::vector<int> sites(step.sites.size());
  std::vector<std::int16_t> primal(step.sites.size());
  dense::DualStep in_reach = step;
  in_reach.primal = primal.data();
  for (std::size_t column = first; column < end; column += dense::padding) {
    const std::int16_t risen = rise(multipliers, column);
    std::size_t count = 0;
    for (std::size_t k = 0; k < step.sites.size(); ++k) {
      sites[count] = step.sites[k];
      primal[count] = step.primal[k];
      count += margins().row(step.sites[k])[column / dense::padding] < risen ? 1 : 0;
    }
    in_reach.sites = std::span(sites).first(count);
    dense::move_multipliers(costs_.matrix(), in_reach, column, column + dense::padding,
                            multipliers);
  }
}

}  // namespace uflab

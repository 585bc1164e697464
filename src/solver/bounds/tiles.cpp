#include "solver/bounds/tiles.hpp"

#include <algorithm>
#include <limits>
#include <vector>

namespace uflab {
namespace {

// Over one block. No number is negative, so a difference fits 16 bits.
std::int16_t least_difference(const std::int16_t* from, const std::int16_t* taken) {
  std::int16_t least = std::numeric_limits<std::int16_t>::max();
  for (std::size_t k = 0; k < dense::padding; ++k)
    least = std::min(least, static_cast<std::int16_t>(from[k] - taken[k]));
  return least;
}

}  // namespace

Tiles::Tiles(const NarrowCosts& costs)
    : costs_(costs),
      blocks_(costs.caps.size() / dense::padding),
      padded_blocks_(round_up(blocks_, dense::padding)),
      margins_(costs.fixed.size() * padded_blocks_) {
  for (int site = 0; site < std::ssize(costs.fixed); ++site) {
    for (std::size_t block = 0; block < blocks_; ++block) {
      const std::size_t column = block * dense::padding;
      margins_[site * padded_blocks_ + block] =
          least_difference(costs.matrix().row(site) + column, &costs.root_prices[column]);
    }
  }
}

double Tiles::share_reached() const {
  const auto reached = std::ranges::count_if(margins_, [](int margin) { return margin < 0; });
  return static_cast<double>(reached) / static_cast<double>(costs_.fixed.size() * blocks_);
}

std::int16_t Tiles::rise(const std::int16_t* prices, std::size_t column) const {
  return static_cast<std::int16_t>(-least_difference(&costs_.root_prices[column], prices + column));
}

std::int32_t Tiles::sum_offers(std::span<const int> sites, const std::int16_t* prices,
                               std::int32_t* offers, std::int64_t& tiles_read) const {
  // In the padding, margins and rises are both 0, so nothing is reached.
  AlignedVector<std::int16_t> rises(padded_blocks_);
  for (std::size_t block = 0; block < blocks_; ++block)
    rises[block] = rise(prices, block * dense::padding);
  tiles_read +=
      dense::sum_offers_in_reach(costs_.matrix(), margins(), rises.data(), sites, prices, offers);
  return dense::sum_offers(costs_.matrix(), {}, prices, nullptr);
}

void Tiles::move_prices(const dense::PriceStep& step, std::size_t first, std::size_t end,
                        std::int16_t* prices) const {
  std::vector<int> sites(step.sites.size());
  std::vector<std::int16_t> weights(step.sites.size());
  dense::PriceStep in_reach = step;
  in_reach.weights = weights.data();
  for (std::size_t column = first; column < end; column += dense::padding) {
    const std::int16_t risen = rise(prices, column);
    std::size_t count = 0;
    for (std::size_t k = 0; k < step.sites.size(); ++k) {
      sites[count] = step.sites[k];
      weights[count] = step.weights[k];
      count += margins().row(step.sites[k])[column / dense::padding] < risen ? 1 : 0;
    }
    in_reach.sites = std::span(sites).first(count);
    dense::move_prices(costs_.matrix(), in_reach, column, column + dense::padding, prices);
  }
}

}  // namespace uflab

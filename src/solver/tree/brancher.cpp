#include "solver/tree/brancher.hpp"

#include <algorithm>
#include <cmath>

namespace uflab {
namespace {

// A site's pseudo-costs start as if this many branchings had shown it to be average.
constexpr double prior_count = 8;
constexpr double min_open_share = 0.05;

}  // namespace

Brancher::Choice Brancher::choose(const Node& node) const {
  const auto mean = [&](int side) { return (overall_[side].sum + 1) / (overall_[side].count + 1); };
  const std::array<double, 2> priors{prior_count * mean(0), prior_count * mean(1)};
  const auto gain = [&](std::size_t place, int side) {
    const Gains& gains = by_site_[node.free[place]][side];
    const double change = side == 0 ? node.primal[place] : 1 - node.primal[place];
    return (change + 0.001) * (gains.sum + priors[side]) / (gains.count + prior_count);
  };
  const auto score = [&](std::size_t place) -> double {
    const float primal = node.primal[place];
    if (rule_ == Branching::most_open) return primal;
    if (rule_ == Branching::least_sure) return std::min(primal, 1 - primal);
    // Closing gains far less than opening, so it sets the depth of the tree and counts twice.
    const double closing = gain(place, 0);
    return closing * closing * gain(place, 1);
  };

  std::size_t chosen = 0;
  double best = 0;
  for (std::size_t place = 0; place < node.free.size(); ++place) {
    if (node.primal[place] == 0) continue;
    if (const double value = score(place); value > best) {
      best = value;
      chosen = place;
    }
  }
  // If every branching gained like this one, the children's sizes would be about in this ratio.
  const double ratio = gain(chosen, 1) / gain(chosen, 0);
  return {chosen, std::max(min_open_share, 1 / (1 + std::sqrt(ratio * std::sqrt(ratio))))};
}

void Brancher::learn(const Node& node, double gain) {
  const std::int32_t decision = node.subtree.fixed.back();
  const int side = decision >= 0 ? 1 : 0;
  for (BothGains* gains : {&by_site_[std::max(decision, ~decision)], &overall_}) {
    (*gains)[side].sum += std::max(gain, 0.0) / node.branch_distance;
    ++(*gains)[side].count;
  }
}

}  // namespace uflab

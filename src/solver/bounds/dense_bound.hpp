#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "solver/bounds/narrow_costs.hpp"
#include "solver/bounds/tiles.hpp"
#include "solver/tree/tree_node.hpp"

namespace uflab {

/// How the dense bound steps. The defaults suit gaps of about 1 %.
struct Pace {
  /// A node's first step moves the price of an unserved customer by this share of its usual size.
  float first_length = 0.09F;
  /// Later steps shrink, and more slowly where there is no parent to start from.
  float warm_decay = 0.96F;
  float cold_decay = 0.98F;
  /// A slack as large as the site's fixed cost moves its openness by this much.
  float site_step = 3;
  /// After the least steps, a node branches once its estimate, plus this share of the estimate's
  /// lead over the bound, falls short of the incumbent.
  float doubt = 0.3F;
  int min_warm_steps = 3;
  int min_cold_steps = 30;
};

/// For gaps of about 0.1 %, in which longer steps would lose what the root's prices are worth.
inline constexpr Pace fine_pace{.first_length = 0.007F,
                                .warm_decay = 0.99F,
                                .cold_decay = 0.99F,
                                .site_step = 15,
                                .doubt = 1,
                                .min_warm_steps = 60,
                                .min_cold_steps = 60};

/// The bound of `Relaxation` on narrow costs, with vector work on the free sites alone. Prices and
/// openness step in turn, as in Chambolle and Pock's primal-dual method, and a child takes both
/// from its parent, so that a node needs few steps. They only steer: any prices give a bound.
class DenseBound {
 public:
  /// The steps are the same on any number of `threads`, which share only large ones.
  DenseBound(const CostIndex& index, const Relaxation& root, const Pace& pace = {},
             int threads = 1);
  // `tiles_` refers to `costs_`.
  DenseBound(const DenseBound&) = delete;
  DenseBound& operator=(const DenseBound&) = delete;

  /// Whether it would be quicker than the sorted lists, and fine enough for the root's gap.
  static bool suits(const CostIndex& index, const Relaxation& root, Cost incumbent);

  const AlignedVector<std::int16_t>& root_prices() const { return costs_.root_prices; }

  /// Raises the node's bound, and fixes the sites that it can.
  Effort tighten(Node& node, Cost incumbent, std::int64_t max_steps);

 private:
  /// In narrow units, above the cheapest service and the open sites' fixed costs.
  struct Values {
    std::int64_t bound = 0;
    double estimate = 0;
    /// Over the active sites that aren't wholly open.
    float mean_slack = 0;
  };

  int parts_for(std::size_t rows) const;
  std::int64_t sum_offers(const Node& node, Effort& effort);
  Values price(const Node& node, Effort& effort);
  void close_sites(Node& node, std::int64_t room);
  void open_sites(Node& node, std::int64_t room);
  void step(Node& node, const Values& values, std::int64_t room, float length);

  const CostIndex& index_;
  Pace pace_;
  int threads_;
  NarrowCosts costs_;
  /// Only where skipping pays.
  std::optional<Tiles> tiles_;
  /// How far a step moves each customer's price, and each site's openness for a unit of slack.
  AlignedVector<std::int16_t> price_scales_;
  std::vector<float> site_scales_;
  float first_length_ = 0;

  AlignedVector<std::int16_t> caps_;
  /// For each free site, its fixed cost less the offers.
  std::vector<std::int32_t> slacks_;
  /// The places of the free sites that are partly open or make a profit, within `places_`.
  std::span<const int> active_;
  std::vector<int> places_;
  std::vector<int> serving_;
  std::vector<std::int16_t> weights_;
};

}  // namespace uflab

// The view of coordinates. It stores no costs. Each query sends a list of sites down a k-d tree of
// the customers, drops those that can't matter to a box, and computes the costs at the leaves.

#include <array>
#include <numbers>
#include <numeric>

#include "solver/view/box_tree.hpp"
#include "solver/view/cost_view.hpp"
#include "solver/work_model.hpp"

namespace uflab {
namespace {

using distance_kernels::Pairs;

class PointView final : public CostView {
 public:
  PointView(const PointCosts& points, const CostGrid& grid, Terms terms, const Team& team,
            std::vector<int> customer_order, std::vector<int> site_order)
      : CostView(std::move(terms)),
        rule_(points.rule_for(grid.scale)),
        step_length_(points.step_length() * (1 + 1e-6)),
        sites_(points.site_points()),
        customers_(reordered(points.customer_points(), customer_order)),
        tree_(customers_) {
    std::vector<Cost> caps;
    caps.reserve(customer_order.size());
    for (const int customer : customer_order)
      caps.push_back(points.has_limit() ? grid.forbidden : grid.cost_of(points.most(customer)));
    survey(std::move(customer_order), std::move(caps), std::move(site_order), team);
  }

  void write_costs(int site, std::span<const int> chosen, std::span<Cost> costs) const override {
    std::array<double, tile_size> tile{};
    for (std::size_t k = 0; k < chosen.size(); ++k) {
      const int lane = chosen[k] % tile_size;
      if (k == 0 || chosen[k - 1] / tile_size != chosen[k] / tile_size) {
        distance_kernels::write_costs(rule_, sites_[site], customers_, chosen[k] - lane,
                                      rule_.to_grid, 1, tile);
      }
      if (tile[lane] != HUGE_VAL) costs[k] = static_cast<Cost>(std::rint(tile[lane]));
    }
  }

  Prices price(std::span<const double> multipliers, std::span<const int> only,
               const Team& team) const override {
    const std::span<const int> chosen = only.empty() ? site_order() : only;
    std::vector<std::vector<double>> sums(team.threads());
    std::vector<double> pairs(blocks());
    visit_reached(points_of(chosen), multipliers, team,
                  [&](const Pairs& leaf, int block, int thread) {
                    sums[thread].resize(sites());
                    distance_kernels::price(leaf, &multipliers[leaf.first], sums[thread].data());
                    pairs[block] += static_cast<double>(leaf_size * leaf.chosen.size());
                  });
    const std::vector<double> in_order = sum_of(std::move(sums));
    Prices prices{std::vector<double>(sites()),
                  work_model::point_pricing(std::accumulate(pairs.begin(), pairs.end(), 0.0),
                                            is_on_sphere(rule_.metric), sites(), customers()),
                  only.empty()};
    for (std::size_t k = 0; k < chosen.size(); ++k) prices.contributions[chosen[k]] = in_order[k];
    return prices;
  }

  std::vector<Links> link(std::span<const int> chosen, std::span<const double> reach,
                          std::span<const double> bases, const Team& team) const override {
    std::vector<Links> all(blocks());
    for (int block = 0; block < blocks(); ++block)
      all[block].first_tile = first_leaves()[block] * leaf_size / tile_size;
    visit_reached(points_of(chosen), reach, team, [&](Pairs pairs, int block, int /*thread*/) {
      Links& links = all[block];
      for (int tile = 0; tile < leaf_size / tile_size; ++tile, pairs.first += tile_size) {
        std::size_t count = links.sites.size();
        links.sites.resize(count + pairs.chosen.size());
        links.costs.resize(links.sites.size() * tile_size);
        count += distance_kernels::link(pairs, &reach[pairs.first], &bases[pairs.first], Links::far,
                                        links.sites.data() + count,
                                        links.costs.data() + count * tile_size);
        links.sites.resize(count);
        links.costs.resize(count * tile_size);
        links.starts.push_back(static_cast<int>(count));
      }
    });
    return all;
  }

 private:
  static WeightedPoints reordered(const WeightedPoints& points, std::span<const int> order) {
    WeightedPoints result;
    for (const int k : order) result.push_back(points.at(k), points.factors[k]);
    result.pad();
    return result;
  }

  std::vector<Location> points_of(std::span<const int> chosen) const {
    std::vector<Location> points(chosen.size());
    std::ranges::transform(chosen, points.begin(), [&](int site) { return sites_[site]; });
    return points;
  }

  void find_nearest(Service& service, const Team& team) const override {
    const std::vector<Location> points = points_of(service.open_sites);
    // By these two metrics, the nearest site isn't always the nearest in a straight line.
    const bool is_square =
        rule_.metric == Metric::tsplib_manhattan || rule_.metric == Metric::tsplib_maximum;
    // Every customer of a box has two sites within the second least of the farthest distances.
    const auto radius = [&](const BoxTree::Node& node, std::span<const int> chosen) {
      double first = HUGE_VAL;
      double second = HUGE_VAL;
      for (const int site : chosen) {
        const double square = tree_.box(node).most_square(points[site]);
        second = std::min(second, std::max(first, square));
        first = std::min(first, square);
      }
      return std::sqrt(second) * (is_square ? std::numbers::sqrt2 : 1) + 2 * step_length_;
    };
    // A solution's cost must be right even if the run has ended, so this is never stopped.
    visit_leaves(points, Team(team.threads()), radius, [&](const Pairs& leaf, int, int) {
      std::array<double, leaf_size> nearest{};
      std::array<double, leaf_size> first{};
      std::array<double, leaf_size> second{};
      distance_kernels::find_nearest(leaf, nearest.data(), first.data(), second.data());
      for (std::size_t k = 0, at = leaf.first; k < leaf_size; ++k, ++at) {
        if (first[k] == HUGE_VAL) continue;
        service.sites[at] = service.open_sites[static_cast<int>(nearest[k])];
        service.first_costs[at] = static_cast<Cost>(first[k]);
        if (second[k] != HUGE_VAL) service.second_costs[at] = static_cast<Cost>(second[k]);
      }
    });
  }

  // Visits each leaf with the sites that may cost one of its customers less than its `reach`.
  template <typename Visit>
  void visit_reached(const std::vector<Location>& points, std::span<const double> reach,
                     const Team& team, Visit visit) const {
    std::vector<double> radii(customers() / leaf_size, -1);
    for (int k = 0; k < customers(); ++k) {
      if (reach[k] <= 0) continue;
      // Each of a cost's two roundings may take away a half.
      const double steps = ((reach[k] + 0.5) / rule_.to_grid + 0.5) / customers_.factors[k];
      double& radius = radii[k / leaf_size];
      radius = std::max(radius, (std::min(steps, rule_.most_steps) + 1) * step_length_);
    }
    radii = tree_.maxima(radii);
    const auto radius = [&](const BoxTree::Node& node, auto) { return radii[node.number]; };
    visit_leaves(points, team, radius, visit);
  }

  // Calls `visit(pairs, block, thread)` for each leaf of a block in turn, with the sites that are
  // within `radius(node, sites)` of every box on the way to it.
  template <typename Radius, typename Visit>
  void visit_leaves(const std::vector<Location>& points, const Team& team, Radius radius,
                    Visit visit) const {
    const auto keep_near = [&](const BoxTree::Node& node, std::span<const int> chosen,
                               std::vector<int>& kept) {
      const double limit = radius(node, chosen);
      const Box box = tree_.box(node);
      kept.resize(chosen.size());
      std::size_t count = 0;
      for (const int site : chosen) {
        kept[count] = site;
        count += box.least_square(points[site]) <= limit * std::abs(limit) ? 1 : 0;
      }
      kept.resize(count);
    };

    std::vector<std::pair<BoxTree::Node, std::vector<int>>> level{
        {tree_.root(), std::vector<int>(points.size())}};
    std::iota(level[0].second.begin(), level[0].second.end(), 0);
    for (int depth = 0; depth < block_depth(); ++depth) {
      decltype(level) next(2 * level.size());
      team.run(static_cast<int>(next.size()), [&](int k, int /*thread*/) {
        next[k].first = level[k / 2].first.child(k % 2);
        keep_near(next[k].first, level[k / 2].second, next[k].second);
      });
      level = std::move(next);
    }

    team.run(blocks(), [&](int block, int thread) {
      constexpr int max_depth = 32;
      constexpr int leaves_between_stop_checks = 16;
      std::array<std::vector<int>, max_depth> lists;
      const auto descend = [&](auto& self, const BoxTree::Node& node, std::span<const int> chosen,
                               int depth) -> void {
        if (node.is_leaf()) {
          const auto first = static_cast<std::size_t>(node.first) * leaf_size;
          return visit(Pairs{rule_, customers_, first, points.data(), chosen}, block, thread);
        }
        if (node.end - node.first >= leaves_between_stop_checks && team.should_stop()) return;
        for (const int side : {0, 1}) {
          keep_near(node.child(side), chosen, lists[depth]);
          self(self, node.child(side), lists[depth], depth + 1);
        }
      };
      descend(descend, level[block].first, level[block].second, 0);
    });
  }

  DistanceRule rule_;
  double step_length_;
  const std::vector<Location>& sites_;
  WeightedPoints customers_;
  BoxTree tree_;
};

}  // namespace

std::unique_ptr<CostView> make_point_view(const PointCosts& points, const CostGrid& grid,
                                          CostView::Terms terms, int threads) {
  std::vector<Location> customers(points.customers());
  for (std::size_t k = 0; k < customers.size(); ++k) customers[k] = points.customer_points().at(k);
  const Team team(threads);
  std::array<std::vector<int>, 2> orders;
  team.run(2, [&](int k, int /*thread*/) {
    orders[k] = spatial_order(k == 0 ? customers : points.site_points());
  });
  return std::make_unique<PointView>(points, grid, std::move(terms), team, std::move(orders[0]),
                                     std::move(orders[1]));
}

}  // namespace uflab

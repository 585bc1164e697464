#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "solver/problem/cost_grid.hpp"
#include "solver/problem/count_limits.hpp"
#include "solver/view/team.hpp"

namespace uflab {

class CostIndex;

/// A solution, and how it serves each customer of a view.
struct Service {
  std::vector<int> open_sites;
  Cost cost = infinite_cost;
  /// The cheapest open site, or -1 if none can serve the customer.
  std::vector<int> sites;
  /// What the customer pays, and what it would pay without that site.
  std::vector<Cost> first_costs;
  std::vector<Cost> second_costs;
};

/// The links of a block of customers. A link joins a tile of `tile_size` customers to a site that
/// at least one of them reaches.
struct Links {
  int first_tile = 0;
  /// The links of the block's tile `k` are those from `starts[k]` to `starts[k + 1]`.
  std::vector<int> starts = {0};
  /// Each link's site, as its place in the list of sites that were to be linked.
  std::vector<int> sites = {};
  /// Each link's `tile_size` costs. One that is out of reach may be replaced by `far`.
  AlignedVector<float> costs = {};

  static constexpr float far = 1e30F;
  int tiles() const { return static_cast<int>(starts.size()) - 1; }
};

/// All that the linear program, its bound and the annealing know of an instance. A matrix, a list
/// of lanes or coordinates supply it, and any number of threads may read it at once.
///
/// It numbers the customers in its own order, in which neighbours have their cheap sites in common.
/// Customers that cost nothing are added to fill the last leaf.
class CostView {
 public:
  /// What a solution costs beside its service.
  struct Terms {
    /// A site that may not open has the fixed cost `forbidden`.
    std::vector<Cost> fixed;
    CountLimits count;
    /// A solution that costs this much, or more, isn't feasible.
    Cost forbidden = infinite_cost;
    /// These sites serve every solution, whether it lists them or not, and `sunk` is their cost.
    std::vector<int> always_open = {};
    Cost sunk = 0;
  };

  struct Prices {
    /// For each site, the sum of how far the multipliers exceed its service costs.
    std::vector<double> contributions;
    double work = 0;
    bool is_complete = true;
  };

  virtual ~CostView() = default;

  int sites() const { return static_cast<int>(terms_.fixed.size()); }
  int customers() const { return static_cast<int>(caps_.size()); }
  int tiles() const { return customers() / tile_size; }
  const Terms& terms() const { return terms_; }
  Cost fixed_cost(int site) const { return terms_.fixed[site]; }
  bool has_count() const { return terms_.count.restrict(sites()); }

  /// The input's number of each customer, without those that were added.
  const std::vector<int>& input_customers() const { return input_customers_; }
  /// All the sites, with neighbours together if the view knows which those are.
  const std::vector<int>& site_order() const { return site_order_; }

  /// The customer never pays more than this, whichever sites are open.
  Cost cap(int customer) const { return caps_[customer]; }
  /// The least that the customer can pay, and the site that charges it, or -1 if it takes none.
  Cost cheapest_cost(int customer) const { return cheapest_.first_costs[customer]; }
  int cheapest_site(int customer) const { return cheapest_.sites[customer]; }
  /// What every solution pays at least, without its own fixed costs.
  Cost least_service_cost() const { return least_service_cost_; }

  /// The sites must be distinct. The cost is `infinite_cost` if their number isn't allowed.
  Service serve(std::vector<int> open_sites, const Team& team) const;
  /// This is the cost that `serve` finds. It is virtual so that its callers need no OpenMP.
  virtual Cost cost(std::span<const int> open_sites, int threads) const;

  /// Writes the site's cost for each of the customers, unless it can't serve that one.
  virtual void write_costs(int site, std::span<const int> customers,
                           std::span<Cost> costs) const = 0;

  /// No multiplier may be above its cap. The sums must be exact in doubles, so that they don't
  /// depend on the threads. They are void if the team was stopped, as are the links below.
  /// If `only` has some sites, a view that saves time that way leaves the others at 0.
  virtual Prices price(std::span<const double> multipliers, std::span<const int> only,
                       const Team& team) const = 0;

  /// Links each customer to those of the `sites` that cost less than its `reach`. The links have
  /// their costs less the customer's `base`.
  virtual std::vector<Links> link(std::span<const int> sites, std::span<const double> reach,
                                  std::span<const double> bases, const Team& team) const = 0;

 protected:
  explicit CostView(Terms terms) : terms_(std::move(terms)) {}

  /// Call it at the end of the constructor. `caps` are in the order of `customers`.
  void survey(std::vector<int> customers, std::vector<Cost> caps, std::vector<int> sites,
              const Team& team);

  /// Sets the service's sites and costs for its open sites. A cost may be left above its cap.
  virtual void find_nearest(Service& service, const Team& team) const = 0;

  /// Adds up the sums for each site that the threads have made. Those of an idle thread are empty.
  std::vector<double> sum_of(std::vector<std::vector<double>> sums) const;

  /// A thread works on a block of leaves at a time. The blocks come from halving all the leaves
  /// this many times, and `first_leaves` has where each starts and where the last ends.
  int block_depth() const { return block_depth_; }
  const std::vector<int>& first_leaves() const { return first_leaves_; }
  int blocks() const { return 1 << block_depth_; }

 private:
  Terms terms_;
  std::vector<int> input_customers_;
  std::vector<int> site_order_;
  std::vector<Cost> caps_;
  Service cheapest_;
  Cost least_service_cost_ = 0;
  int block_depth_ = 0;
  std::vector<int> first_leaves_;
};

/// The index, the points and the lanes must outlive their views.
std::unique_ptr<CostView> make_matrix_view(const CostIndex& index);
std::unique_ptr<CostView> make_point_view(const PointCosts& points, const CostGrid& grid,
                                          CostView::Terms terms, int threads);
std::unique_ptr<CostView> make_lane_view(const Lanes& lanes, const CostGrid& grid,
                                         CostView::Terms terms);

}  // namespace uflab

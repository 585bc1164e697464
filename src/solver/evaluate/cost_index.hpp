#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "solver/problem/count_limits.hpp"
#include "support/memory.hpp"
#include "uflab/instance.hpp"

namespace uflab {

/// A customer's sites from the cheapest to the dearest, ties by number, and what each charges.
struct Ranking {
  std::span<const int> sites;
  std::span<const Cost> costs;
};

/// An instance in the layouts that make evaluation fast. Its runs share it. With the instance it
/// takes 21 bytes a service cost, or 22 with byte ranks.
class CostIndex {
 public:
  /// `instance` must outlive the index, which is the same on any number of `threads`.
  explicit CostIndex(const Instance& instance, int threads = 1, Cost forbidden = infinite_cost);

  const Instance& instance() const { return instance_; }
  int sites() const { return instance_.sites(); }
  int customers() const { return instance_.customers(); }

  CountLimits count() const { return count_limits(instance_); }
  bool has_count() const { return count().restrict(sites()); }
  /// A solution that costs this much, or more, isn't feasible.
  Cost forbidden_cost() const { return forbidden_; }

  Ranking ranking(int customer) const {
    const std::size_t size = sites();
    return {{ranked_sites_.data() + customer * size, size},
            {ranked_costs_.data() + customer * size, size}};
  }

  /// The service cost with every site open.
  Cost least_service_cost() const { return least_service_cost_; }

  Cost least_fixed_cost() const { return least_fixed_cost_; }
  Cost fixed_cost(std::span<const int> open_sites) const {
    Cost total = 0;
    for (const int site : open_sites) total += instance_.fixed_cost(site);
    return total;
  }

  /// No optimal solution serves the customer at more than this, the cost of a site just for it.
  /// With a count there may be no such site to spare, so it is the customer's highest cost.
  Cost service_cap(int customer) const { return service_caps_[customer]; }

  /// A lower bound on serving everyone from these sites, which may stop growing at `limit`. It
  /// reads one byte per cost, so it is a quick way to reject a poor solution.
  Cost service_bound(std::span<const int> open_sites, Cost limit) const;

  /// With few enough sites for a rank to fit a byte, there is also `service_cost_by_ranks`, which
  /// reads one byte per cost and is exact.
  bool has_byte_ranks() const { return sites() <= 256; }
  Cost service_cost_by_ranks(std::span<const int> open_sites) const;

 private:
  /// Leaves new items unset, so that a page is first touched by the thread that fills it.
  template <typename T>
  struct UnsetAllocator : CacheLineAllocator<T> {
    void construct(T* /*item*/) {}
  };
  template <typename T>
  using Table = std::vector<T, UnsetAllocator<T>>;

  void rank_sites(int first_customer, int end_customer);
  void coarsen(int threads);

  const Instance& instance_;
  Cost forbidden_;
  Table<int> ranked_sites_;
  Table<Cost> ranked_costs_;
  std::vector<Cost> service_caps_;
  Cost least_service_cost_ = 0;
  Cost least_fixed_cost_ = infinite_cost;

  /// Each cost less the customer's cheapest, in units of `coarse_step_`, rounded down to a byte.
  Table<std::uint8_t> coarse_costs_;
  Cost coarse_step_ = 1;
  /// A site's row holds its place in each customer's ranking.
  AlignedVector<std::uint8_t> byte_ranks_;
  std::size_t byte_columns_;
};

}  // namespace uflab

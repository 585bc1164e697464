#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

namespace uflab {

/// A cost in the input's units times a power of ten, so that every sum is exact.
using Cost = std::int64_t;

/// The cost of opening no site, or a number of sites that isn't allowed. It is above the cost of
/// every solution.
inline constexpr Cost infinite_cost = std::numeric_limits<Cost>::max();

/// An uncapacitated facility location problem. Sites and customers count from 0.
///
/// A site that can't serve a customer has a service cost above that of any solution which serves
/// everyone, so a search needs no special case for it.
class Instance {
 public:
  /// `service_costs` has one row of customers per site. Throws if it isn't such a matrix.
  Instance(std::vector<Cost> fixed_costs, std::vector<Cost> service_costs);
  /// The same, for an instance whose solutions have from `min_count` to `max_count` sites.
  Instance(std::vector<Cost> fixed_costs, std::vector<Cost> service_costs, int min_count,
           int max_count);

  int sites() const { return static_cast<int>(fixed_.size()); }
  int customers() const { return static_cast<int>(customers_); }

  /// A solution with fewer or more sites costs `infinite_cost`. Without a count, these are 1 and
  /// `sites()`. Sites that must stay open have been taken off both, and are added to any solution.
  int min_count() const { return min_count_; }
  int max_count() const { return max_count_; }

  Cost fixed_cost(int site) const { return fixed_[site]; }
  Cost service_cost(int site, int customer) const { return service_[site * customers_ + customer]; }

  /// What `site` charges each customer.
  std::span<const Cost> service_costs(int site) const {
    return {service_.data() + site * customers_, customers_};
  }

 private:
  std::vector<Cost> fixed_;
  std::vector<Cost> service_;
  std::size_t customers_;
  int min_count_ = 1;
  int max_count_ = sites();
};

}  // namespace uflab

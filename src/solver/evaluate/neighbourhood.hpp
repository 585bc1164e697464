#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "solver/evaluate/cost_index.hpp"

namespace uflab {

/// A solution, and what flipping each site would add to its cost. A flip updates those figures
/// through the customers that it touches. At least one site is always open.
class Neighbourhood {
 public:
  /// `open_sites` are sorted and distinct, here and in `assign`.
  Neighbourhood(const CostIndex& index, std::span<const int> open_sites);
  void assign(std::span<const int> open_sites);

  int sites() const { return index_.sites(); }
  Cost cost() const { return cost_; }
  bool is_open(int site) const { return is_open_[site] != 0; }
  /// Sorted.
  const std::vector<int>& open_sites() const { return open_sites_; }
  int open_count() const { return static_cast<int>(open_sites_.size()); }
  /// The costs here are those that the solution would have if any number of sites were allowed.
  bool has_allowed_count() const { return index_.count().allow(open_sites_.size()); }

  /// False only for the last open site.
  bool can_flip(int site) const { return open_count() > 1 || !is_open(site); }
  Cost flip_delta(int site) const { return deltas_[site]; }
  void flip(int site);

  /// The sites that tie for the cheapest flip, among those whose `barred_until` is at most `now`.
  /// The next call of any method that isn't const overwrites the list.
  std::span<const int> cheapest_flips(std::span<const std::int64_t> barred_until, std::int64_t now);

  /// What opening the closed site `entering` and closing `leaving` would add to the cost.
  Cost swap_delta(int entering, int leaving) const;
  void swap(int entering, int leaving);

 private:
  void rebuild(std::span<const int> open_sites);
  void open(int site);
  void close(int site);
  /// Calls `use` with a function `(customer, rank)` that finds and sets the customer's second site.
  /// That may start at `rank`, before which no site but the customer's first is open.
  template <typename Use>
  void with_second_finder(Use use);
  std::size_t shift_savings(int customer, Cost low, Cost high, Cost sign);
  void set_second(int customer, int site, Cost cost);

  const CostIndex& index_;
  std::vector<std::uint8_t> is_open_;
  std::vector<int> open_sites_;
  std::vector<Cost> deltas_;
  Cost cost_ = 0;
  Cost service_cost_ = 0;

  // Each customer's two cheapest open sites. With one site open, the second is -1 and costs more
  // than any site.
  AlignedVector<int> first_site_;
  AlignedVector<int> second_site_;
  AlignedVector<Cost> first_cost_;
  AlignedVector<Cost> second_cost_;

  std::vector<int> found_;
};

}  // namespace uflab

#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "solver/core/core.hpp"
#include "solver/core/core_kernels.hpp"

namespace uflab {

/// A core's links, listed by site and by tile, as moves need them. Solutions share it.
class MoveLinks {
 public:
  explicit MoveLinks(const Core& core);

  const Core& core() const { return core_; }
  core_kernels::Column column(int site) const {
    return {std::span(customers_).subspan(starts_[site], starts_[site + 1] - starts_[site]),
            costs_.data() + starts_[site] * tile_size};
  }
  const core_kernels::Row& row(int tile) const { return rows_[tile]; }

 private:
  const Core& core_;
  std::vector<std::size_t> starts_;
  /// The columns have a copy of the costs, so that a move reads them in order.
  std::vector<int> customers_;
  AlignedVector<float> costs_;
  std::vector<core_kernels::Row> rows_;
};

/// Some open sites of a core. What a move would change is worked out from the links of its sites
/// alone, so it takes no longer on a large instance than on a small one.
///
/// The figures are floats, and a customer with no link to an open site is charged a guess. So they
/// can steer a search, but only the view can say what a solution costs.
class CoreSolution {
 public:
  /// `unserved` is that guess for each customer, counted as the core's costs are.
  CoreSolution(const MoveLinks& links, std::span<const float> unserved,
               std::span<const int> open_sites);

  bool is_open(int site) const { return is_open_[site] != 0; }
  int open_count() const { return open_count_; }
  /// The customer's cheapest open site, or -1 if it is linked to none.
  int site_of(int customer) const { return sites_[customer]; }

  core_kernels::Savings savings(int closed_site, int closed_first) {
    work_ += static_cast<double>(links_.column(closed_site).size());
    return core_kernels::savings(links_.column(closed_site), assignment(), closed_first);
  }
  float loss(int open_site);

  void open(int site);
  void close(int site);

  /// The links that it has read, by which its users count their work.
  double links_read() const { return work_; }

 private:
  core_kernels::Assignment assignment() { return {sites_.data(), first_.data(), second_.data()}; }
  void forget_losses(int customer);

  const MoveLinks& links_;
  std::span<const float> unserved_;
  std::vector<std::uint8_t> is_open_;
  int open_count_ = 0;
  AlignedVector<std::int32_t> sites_;
  AlignedVector<float> first_;
  AlignedVector<float> second_;
  /// A site's loss is at its place plus 1, and is negative if it must be worked out again.
  std::vector<float> losses_;
  double work_ = 0;
};

}  // namespace uflab

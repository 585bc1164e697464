#include "solver/core/core_solution.hpp"

#include <algorithm>
#include <numeric>

namespace uflab {

MoveLinks::MoveLinks(const Core& core) : core_(core), starts_(core.size() + 1) {
  for (const Links& links : core.blocks) {
    for (const int site : links.sites) ++starts_[site + 1];
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  customers_.resize(starts_.back());
  costs_.resize(starts_.back() * tile_size);
  std::vector<std::size_t> next = starts_;
  for (const Links& links : core.blocks) {
    for (int tile = 0; tile < links.tiles(); ++tile) {
      const std::size_t first = links.starts[tile];
      const core_kernels::Row& row = rows_.emplace_back(
          core_kernels::Row{std::span(links.sites).subspan(first, links.starts[tile + 1] - first),
                            links.costs.data() + first * tile_size});
      for (std::size_t k = 0; k < row.sites.size(); ++k) {
        const std::size_t link = next[row.sites[k]]++;
        customers_[link] = (links.first_tile + tile) * tile_size;
        std::copy_n(row.costs + k * tile_size, tile_size, &costs_[link * tile_size]);
      }
    }
  }
}

CoreSolution::CoreSolution(const MoveLinks& links, std::span<const float> unserved,
                           std::span<const int> open_sites)
    : links_(links),
      unserved_(unserved),
      is_open_(links.core().size()),
      sites_(unserved.size(), -1),
      first_(unserved.begin(), unserved.end()),
      second_(first_),
      losses_(links.core().size() + 1, -1) {
  for (const int site : open_sites) open(site);
}

float CoreSolution::loss(int open_site) {
  float& known = losses_[open_site + 1];
  if (known < 0) {
    work_ += static_cast<double>(links_.column(open_site).size());
    known = core_kernels::loss(links_.column(open_site), assignment());
  }
  return known;
}

void CoreSolution::forget_losses(int customer) {
  for (const int site : std::span(sites_).subspan(customer, tile_size)) losses_[site + 1] = -1;
}

void CoreSolution::open(int site) {
  is_open_[site] = 1;
  ++open_count_;
  losses_[site + 1] = -1;
  const core_kernels::Column column = links_.column(site);
  for (std::size_t link = 0; link < column.size(); ++link) {
    forget_losses(column.customers[link]);
    core_kernels::offer(column[link], site, assignment());
  }
  work_ += 4 * static_cast<double>(links_.column(site).size());
}

void CoreSolution::close(int site) {
  is_open_[site] = 0;
  --open_count_;
  const core_kernels::Column column = links_.column(site);
  for (std::size_t link = 0; link < column.size(); ++link) {
    if (!core_kernels::is_used(column[link], assignment())) continue;
    const int customer = column.customers[link];
    const core_kernels::Row& row = links_.row(customer / tile_size);
    core_kernels::assign(row, is_open_.data(), unserved_.data(), customer, assignment());
    forget_losses(customer);
    work_ += 15 + 0.5 * static_cast<double>(row.sites.size());
  }
  work_ += 2 * static_cast<double>(links_.column(site).size());
}

}  // namespace uflab

#include "solver/evaluate/cost_index.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <future>
#include <numeric>
#include <tuple>

#include "solver/evaluate/kernels.hpp"
#include "solver/evaluate/parallel_for.hpp"
#include "solver/work_model.hpp"

namespace uflab {
namespace {

// Sorts sites by cost, ties by number: a radix sort on the costs' leading 16 bits, then a
// comparison sort of the few sites that tie in those bits. It is several times as fast as
// std::sort.
class SiteSorter {
 public:
  explicit SiteSorter(std::size_t sites) : keys_(sites), halfway_(sites) {}

  void sort(std::span<const Cost> costs, std::span<int> order) {
    const auto [least, most] = std::ranges::minmax(costs);
    const int width = static_cast<int>(std::bit_width(static_cast<std::uint64_t>(most - least)));
    const int shift = std::max(0, width - 16);
    std::array<int, 256> low{};
    std::array<int, 256> high{};
    for (std::size_t site = 0; site < costs.size(); ++site) {
      keys_[site] = static_cast<std::uint16_t>((costs[site] - least) >> shift);
      ++low[keys_[site] & 255];
      ++high[keys_[site] >> 8];
    }
    std::exclusive_scan(low.begin(), low.end(), low.begin(), 0);
    std::exclusive_scan(high.begin(), high.end(), high.begin(), 0);
    for (int site = 0; site < std::ssize(costs); ++site) halfway_[low[keys_[site] & 255]++] = site;
    for (const int site : halfway_) order[high[keys_[site] >> 8]++] = site;
    if (shift > 0) sort_ties(costs, order);
  }

 private:
  void sort_ties(std::span<const Cost> costs, std::span<int> order) const {
    for (auto start = order.begin(); start != order.end();) {
      auto end = start + 1;
      while (end != order.end() && keys_[*end] == keys_[*start]) ++end;
      if (end - start > 1) {
        std::sort(start, end, [&](int left, int right) {
          return std::pair(costs[left], left) < std::pair(costs[right], right);
        });
      }
      start = end;
    }
  }

  std::vector<std::uint16_t> keys_;
  std::vector<int> halfway_;
};

// Calls `task` with the start and the end of each thread's part. The threads aren't OpenMP's, which
// would outlive the call and hang a child that is forked later.
template <typename Task>
void share_out(int size, int threads, const Task& task) {
  const auto do_part = [&](int part) { std::apply(task, even_part(size, part, threads)); };
  std::vector<std::future<void>> others;
  for (int part = 1; part < threads; ++part)
    others.push_back(std::async(std::launch::async | std::launch::deferred, do_part, part));
  do_part(0);
  for (std::future<void>& other : others) other.get();
}

// It prefetches, because the rows are too far apart for the processor to predict the next one.
void gather_columns(const Instance& instance, int first, int width, Cost* columns) {
  constexpr int rows_ahead = 16;
  const std::size_t size = instance.sites();
  for (int site = 0; site < instance.sites(); ++site) {
    const Cost* later =
        &instance.service_costs(std::min(site + rows_ahead, instance.sites() - 1))[first];
    for (const int k : {0, width / 2, width - 1}) __builtin_prefetch(later + k);
    const Cost* costs = &instance.service_costs(site)[first];
    for (int k = 0; k < width; ++k) columns[k * size + site] = costs[k];
  }
}

}  // namespace

CostIndex::CostIndex(const Instance& instance, int threads, Cost forbidden)
    : instance_(instance),
      forbidden_(forbidden),
      ranked_sites_(static_cast<std::size_t>(sites()) * customers()),
      ranked_costs_(ranked_sites_.size()),
      service_caps_(customers()),
      byte_columns_(round_up(customers(), kernels::byte_row_padding)) {
  if (ranked_sites_.size() < threads * work_model::min_sorted_costs_per_thread) threads = 1;
  if (has_byte_ranks()) byte_ranks_.resize(sites() * byte_columns_);
  share_out(customers(), threads, [&](int first, int end) { rank_sites(first, end); });
  coarsen(threads);
  for (int site = 0; site < sites(); ++site)
    least_fixed_cost_ = std::min(least_fixed_cost_, instance.fixed_cost(site));
}

void CostIndex::rank_sites(int first_customer, int end_customer) {
  // Columns are gathered a band at a time, so that each cache line of the matrix is read once.
  const int band = std::min(16, end_customer - first_customer);
  const std::size_t size = sites();
  std::vector<Cost> columns(band * size);
  SiteSorter sorter(size);
  for (int first = first_customer; first < end_customer; first += band) {
    const int width = std::min(band, end_customer - first);
    gather_columns(instance_, first, width, columns.data());
    for (int customer = first; customer < first + width; ++customer) {
      const std::span<const Cost> costs(columns.data() + (customer - first) * size, size);
      const std::span<int> order(ranked_sites_.data() + customer * size, size);
      sorter.sort(costs, order);
      Cost* ranked = ranked_costs_.data() + customer * size;
      for (const int site : order) *ranked++ = costs[site];
      Cost cap = infinite_cost;
      for (std::size_t rank = 0; rank < size && costs[order[rank]] < cap; ++rank)
        cap = std::min(cap, costs[order[rank]] + instance_.fixed_cost(order[rank]));
      service_caps_[customer] = has_count() ? costs[order.back()] : cap;
      for (std::size_t rank = 0; has_byte_ranks() && rank < size; ++rank)
        byte_ranks_[order[rank] * byte_columns_ + customer] = static_cast<std::uint8_t>(rank);
    }
  }
}

void CostIndex::coarsen(int threads) {
  // Customers are seldom served from the dearer half of their sites, so those may saturate.
  std::vector<Cost> cheapest(customers());
  double typical_excess = 0;
  for (int customer = 0; customer < customers(); ++customer) {
    const std::span<const Cost> costs = ranking(customer).costs;
    cheapest[customer] = costs[0];
    least_service_cost_ += costs[0];
    typical_excess +=
        static_cast<double>(std::min(costs[sites() / 2], service_cap(customer)) - costs[0]);
  }
  coarse_step_ = 1 + static_cast<Cost>(typical_excess / customers() / 255);

  // A quotient below 256 is never rounded up to a whole number while the step is below 2^44.
  const auto step = static_cast<double>(coarse_step_);
  coarse_costs_.resize(byte_columns_ * sites());
  const auto coarsen_row = [&, step, most = 255 * coarse_step_](int site) {
    const std::span<const Cost> costs = instance_.service_costs(site);
    const Cost* const least = cheapest.data();
    std::uint8_t* const row = coarse_costs_.data() + site * byte_columns_;
    for (std::size_t customer = 0; customer < costs.size(); ++customer) {
      const Cost excess = std::min(costs[customer] - least[customer], most);
      row[customer] = static_cast<std::uint8_t>(static_cast<double>(excess) / step);
    }
    std::fill(row + costs.size(), row + byte_columns_, 0);
  };
  share_out(sites(), threads, [&](int first, int end) {
    for (int site = first; site < end; ++site) coarsen_row(site);
  });
}

Cost CostIndex::service_bound(std::span<const int> open_sites, Cost limit) const {
  if (limit <= least_service_cost_) return least_service_cost_;
  const Cost steps = (limit - least_service_cost_ - 1) / coarse_step_ + 1;
  if (steps > 255 * Cost{customers()}) return least_service_cost_;
  return least_service_cost_ + coarse_step_ * kernels::sum_of_minima(coarse_costs_.data(),
                                                                     byte_columns_, open_sites,
                                                                     steps);
}

Cost CostIndex::service_cost_by_ranks(std::span<const int> open_sites) const {
  return kernels::sum_at_least_ranks(byte_ranks_.data(), open_sites, ranked_costs_.data(), sites(),
                                     customers());
}

}  // namespace uflab

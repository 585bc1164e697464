#include "solver/evaluate/kernels.hpp"

#include <algorithm>
#include <array>

#include "support/memory.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solver/evaluate/kernels.cpp"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace uflab::kernels::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// Bounded widths keep the padding small on any processor.
using Costs = hn::CappedTag<Cost, 8>;
using OneCost = hn::CappedTag<Cost, 1>;
using Bytes = hn::CappedTag<std::uint8_t, byte_row_padding>;
using ByteSums = hn::DFromV<decltype(hn::SumsOf8(hn::Zero(Bytes())))>;

template <class Tag>
HWY_INLINE Cost total(Tag tag, hn::Vec<Tag> values) {
  return static_cast<Cost>(hn::GetLane(hn::SumOfLanes(tag, values)));
}

template <class Tag>
HWY_INLINE hn::Vec<Tag> minimum(Tag tag, const hn::TFromD<Tag>* column, std::size_t columns,
                                std::span<const int> rows) {
  auto least = hn::LoadU(tag, column + rows[0] * columns);
  for (const int row : rows.subspan(1))
    least = hn::Min(least, hn::LoadU(tag, column + row * columns));
  return least;
}

// Passes the minima of four vectors to `use`. They share each row's address, and run in parallel.
template <class Tag, class Use>
HWY_INLINE auto four_minima(Tag tag, const hn::TFromD<Tag>* column, std::size_t columns,
                            std::span<const int> rows, Use use) {
  const std::size_t lanes = hn::Lanes(tag);
  auto a = hn::Set(tag, hwy::LimitsMax<hn::TFromD<Tag>>());
  auto b = a;
  auto c = a;
  auto d = a;
  for (const int row : rows) {
    const auto* values = column + row * columns;
    a = hn::Min(a, hn::LoadU(tag, values));
    b = hn::Min(b, hn::LoadU(tag, values + lanes));
    c = hn::Min(c, hn::LoadU(tag, values + 2 * lanes));
    d = hn::Min(d, hn::LoadU(tag, values + 3 * lanes));
  }
  return use(a, b, c, d);
}

struct AddCosts {
  template <class Vector>
  HWY_INLINE Cost operator()(Vector a, Vector b, Vector c, Vector d) const {
    return total(Costs(), hn::Add(hn::Add(a, b), hn::Add(c, d)));
  }
};

struct AddBytes {
  template <class Vector>
  HWY_INLINE Cost operator()(Vector a, Vector b, Vector c, Vector d) const {
    return total(ByteSums(), hn::Add(hn::Add(hn::SumsOf8(a), hn::SumsOf8(b)),
                                     hn::Add(hn::SumsOf8(c), hn::SumsOf8(d))));
  }
};

struct StoreBytes {
  std::uint8_t* to;
  template <class Vector>
  HWY_INLINE void operator()(Vector a, Vector b, Vector c, Vector d) const {
    const Bytes tag;
    hn::Store(a, tag, to);
    hn::Store(b, tag, to + hn::Lanes(tag));
    hn::Store(c, tag, to + 2 * hn::Lanes(tag));
    hn::Store(d, tag, to + 3 * hn::Lanes(tag));
  }
};

Cost sum_of_cost_minima(const Cost* matrix, std::size_t columns, std::span<const int> rows,
                        Cost limit) {
  const Costs tag;
  const std::size_t lanes = hn::Lanes(tag);
  Cost sum = 0;
  std::size_t at = 0;
  for (; at + 4 * lanes <= columns; at += 4 * lanes) {
    sum += four_minima(tag, matrix + at, columns, rows, AddCosts());
    if (sum >= limit) return sum;
  }
  for (; at + lanes <= columns; at += lanes)
    sum += total(tag, minimum(tag, matrix + at, columns, rows));
  for (; at < columns; ++at) sum += hn::GetLane(minimum(OneCost(), matrix + at, columns, rows));
  return sum;
}

Cost sum_of_byte_minima(const std::uint8_t* matrix, std::size_t columns, std::span<const int> rows,
                        Cost limit) {
  const Bytes tag;
  const std::size_t lanes = hn::Lanes(tag);
  Cost sum = 0;
  std::size_t at = 0;
  for (; at + 4 * lanes <= columns; at += 4 * lanes) {
    sum += four_minima(tag, matrix + at, columns, rows, AddBytes());
    if (sum >= limit) return sum;
  }
  for (; at < columns; at += lanes)
    sum += total(ByteSums(), hn::SumsOf8(minimum(tag, matrix + at, columns, rows)));
  return sum;
}

// Plain loads are quicker than a vector gather.
HWY_INLINE Cost sum_at_ranks(std::span<const std::uint8_t> ranks, const Cost* costs,
                             std::size_t sites) {
  Cost sum = 0;
#pragma GCC unroll 4
  for (const std::uint8_t rank : ranks) {
    sum += costs[rank];
    costs += sites;
    asm("" : "+r"(sum));  // This keeps the compiler from using a gather.
  }
  return sum;
}

Cost sum_at_least_ranks(const std::uint8_t* ranks, std::span<const int> rows,
                        const Cost* ranked_costs, std::size_t sites, std::size_t customers) {
  const Bytes tag;
  const std::size_t lanes = hn::Lanes(tag);
  const std::size_t columns = round_up(customers, byte_row_padding);
  constexpr std::size_t block = 16 * byte_row_padding;
  alignas(byte_row_padding) std::array<std::uint8_t, block> least;
  Cost sum = 0;
  for (std::size_t start = 0; start < customers; start += block) {
    const std::size_t width = std::min(block, columns - start);
    std::size_t at = 0;
    for (; at + 4 * lanes <= width; at += 4 * lanes)
      four_minima(tag, ranks + start + at, columns, rows, StoreBytes{least.data() + at});
    for (; at < width; at += lanes)
      hn::Store(minimum(tag, ranks + start + at, columns, rows), tag, least.data() + at);
    sum += sum_at_ranks({least.data(), std::min(block, customers - start)},
                        ranked_costs + start * sites, sites);
  }
  return sum;
}

Cost sum_after_swap(std::span<const Cost> entering, const Cost* leaving, const Cost* first,
                    const Cost* second) {
  const Costs tag;
  auto sums = hn::Zero(tag);
  std::size_t at = 0;
  for (; at + hn::Lanes(tag) <= entering.size(); at += hn::Lanes(tag)) {
    const auto paid = hn::LoadU(tag, first + at);
    const auto loses_site = hn::Eq(hn::LoadU(tag, leaving + at), paid);
    const auto without = hn::IfThenElse(loses_site, hn::LoadU(tag, second + at), paid);
    sums = hn::Add(sums, hn::Min(without, hn::LoadU(tag, entering.data() + at)));
  }
  Cost sum = total(tag, sums);
  for (; at < entering.size(); ++at) {
    sum += std::min(entering[at], leaving[at] == first[at] ? second[at] : first[at]);
  }
  return sum;
}

const char* target_name() { return hwy::TargetName(HWY_TARGET); }

}  // namespace uflab::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace uflab::kernels {

HWY_EXPORT(sum_of_cost_minima);
HWY_EXPORT(sum_of_byte_minima);
HWY_EXPORT(sum_at_least_ranks);
HWY_EXPORT(sum_after_swap);
HWY_EXPORT(target_name);

Cost sum_of_minima(const Cost* matrix, std::size_t columns, std::span<const int> rows, Cost limit) {
  return HWY_DYNAMIC_DISPATCH(sum_of_cost_minima)(matrix, columns, rows, limit);
}

Cost sum_of_minima(const std::uint8_t* matrix, std::size_t columns, std::span<const int> rows,
                   Cost limit) {
  return HWY_DYNAMIC_DISPATCH(sum_of_byte_minima)(matrix, columns, rows, limit);
}

Cost sum_at_least_ranks(const std::uint8_t* ranks, std::span<const int> rows,
                        const Cost* ranked_costs, std::size_t sites, std::size_t customers) {
  return HWY_DYNAMIC_DISPATCH(sum_at_least_ranks)(ranks, rows, ranked_costs, sites, customers);
}

Cost sum_after_swap(std::span<const Cost> entering, const Cost* leaving, const Cost* first,
                    const Cost* second) {
  return HWY_DYNAMIC_DISPATCH(sum_after_swap)(entering, leaving, first, second);
}

std::string instruction_set() { return HWY_DYNAMIC_DISPATCH(target_name)(); }

}  // namespace uflab::kernels
#endif

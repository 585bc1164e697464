#include "evaluate/kernels.hpp"

#include <algorithm>
#include <array>
#include <bit>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "evaluate/kernels.cpp"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace uflab::kernels::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// Bounded widths keep the padding and the masks small on any processor.
using Costs = hn::CappedTag<Cost, 8>;
using OneCost = hn::CappedTag<Cost, 1>;
using Ints = hn::CappedTag<int, 16>;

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

// Four vectors at a time share each row's address and don't wait for one another.
template <class Tag, class Widen>
HWY_INLINE auto sum_of_four_minima(Tag tag, const hn::TFromD<Tag>* column, std::size_t columns,
                                   std::span<const int> rows, Widen widen) {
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
  return hn::Add(hn::Add(widen(a), widen(b)), hn::Add(widen(c), widen(d)));
}

struct Unchanged {
  template <class Vector>
  HWY_INLINE Vector operator()(Vector values) const {
    return values;
  }
};

struct AddBytes {
  template <class Vector>
  HWY_INLINE auto operator()(Vector bytes) const {
    return hn::SumsOf8(bytes);
  }
};

Cost sum_of_cost_minima(const Cost* matrix, std::size_t columns, std::span<const int> rows,
                        Cost limit) {
  const Costs tag;
  const std::size_t lanes = hn::Lanes(tag);
  Cost sum = 0;
  std::size_t at = 0;
  for (; at + 4 * lanes <= columns; at += 4 * lanes) {
    sum += total(tag, sum_of_four_minima(tag, matrix + at, columns, rows, Unchanged()));
    if (sum >= limit) return sum;
  }
  for (; at + lanes <= columns; at += lanes)
    sum += total(tag, minimum(tag, matrix + at, columns, rows));
  for (; at < columns; ++at) sum += hn::GetLane(minimum(OneCost(), matrix + at, columns, rows));
  return sum;
}

Cost sum_of_byte_minima(const std::uint8_t* matrix, std::size_t columns, std::span<const int> rows,
                        Cost limit) {
  const hn::CappedTag<std::uint8_t, byte_row_padding> tag;
  const hn::DFromV<decltype(hn::SumsOf8(hn::Zero(tag)))> wide;
  const std::size_t lanes = hn::Lanes(tag);
  Cost sum = 0;
  std::size_t at = 0;
  for (; at + 4 * lanes <= columns; at += 4 * lanes) {
    sum += total(wide, sum_of_four_minima(tag, matrix + at, columns, rows, AddBytes()));
    if (sum >= limit) return sum;
  }
  for (; at < columns; at += lanes) {
    sum += total(wide, hn::SumsOf8(minimum(tag, matrix + at, columns, rows)));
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

// Lists the positions that pass `test`, which has an overload for a vector and one for a single
// position. Gathering 64 answers first leaves one unpredictable branch for them all.
template <class Tag, class Test>
HWY_INLINE std::size_t find_all(Tag tag, std::size_t size, const Test& test, int* positions) {
  const std::size_t lanes = hn::Lanes(tag);
  std::size_t count = 0;
  for (std::size_t start = 0; start < size; start += 64) {
    const std::size_t width = std::min<std::size_t>(64, size - start);
    std::uint64_t passed = 0;
    std::size_t at = 0;
    for (; at + lanes <= width; at += lanes) {
      std::array<std::uint8_t, 8> bits{};
      hn::StoreMaskBits(tag, test(tag, start + at), bits.data());
      passed |= (bits[0] | std::uint64_t{bits[1]} << 8) << at;
    }
    for (; at < width; ++at) passed |= std::uint64_t{test(start + at)} << at;
    for (; passed != 0; passed &= passed - 1) {
      positions[count++] = static_cast<int>(start) + std::countr_zero(passed);
    }
  }
  return count;
}

struct IsBelow {
  const Cost* values;
  const Cost* limits;
  HWY_INLINE bool operator()(std::size_t at) const { return values[at] < limits[at]; }
  HWY_INLINE auto operator()(Costs tag, std::size_t at) const {
    return hn::Lt(hn::LoadU(tag, values + at), hn::LoadU(tag, limits + at));
  }
};

struct IsEither {
  const int* first;
  const int* second;
  int value;
  HWY_INLINE bool operator()(std::size_t at) const {
    return first[at] == value || second[at] == value;
  }
  HWY_INLINE auto operator()(Ints tag, std::size_t at) const {
    return hn::Or(hn::Eq(hn::LoadU(tag, first + at), hn::Set(tag, value)),
                  hn::Eq(hn::LoadU(tag, second + at), hn::Set(tag, value)));
  }
};

struct IsAllowedAndEqual {
  const Cost* values;
  const std::int64_t* barred_until;
  std::int64_t now;
  Cost value;
  HWY_INLINE bool operator()(std::size_t at) const {
    return values[at] == value && barred_until[at] <= now;
  }
  HWY_INLINE auto operator()(Costs tag, std::size_t at) const {
    return hn::AndNot(hn::Gt(hn::LoadU(tag, barred_until + at), hn::Set(tag, now)),
                      hn::Eq(hn::LoadU(tag, values + at), hn::Set(tag, value)));
  }
};

std::size_t find_below(std::span<const Cost> values, const Cost* limits, int* positions) {
  return find_all(Costs(), values.size(), IsBelow{values.data(), limits}, positions);
}

std::size_t find_either(std::span<const int> first, const int* second, int value, int* positions) {
  return find_all(Ints(), first.size(), IsEither{first.data(), second, value}, positions);
}

std::size_t find_least(std::span<const Cost> values, const std::int64_t* barred_until,
                       std::int64_t now, int* positions) {
  const Costs tag;
  auto minima = hn::Set(tag, infinite_cost);
  std::size_t at = 0;
  for (; at + hn::Lanes(tag) <= values.size(); at += hn::Lanes(tag)) {
    const auto barred = hn::Gt(hn::LoadU(tag, barred_until + at), hn::Set(tag, now));
    minima = hn::Min(minima, hn::IfThenElse(barred, hn::Set(tag, infinite_cost),
                                            hn::LoadU(tag, values.data() + at)));
  }
  Cost least = hn::GetLane(hn::MinOfLanes(tag, minima));
  for (; at < values.size(); ++at) {
    if (barred_until[at] <= now) least = std::min(least, values[at]);
  }
  return find_all(tag, values.size(), IsAllowedAndEqual{values.data(), barred_until, now, least},
                  positions);
}

const char* target_name() { return hwy::TargetName(HWY_TARGET); }

}  // namespace uflab::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace uflab::kernels {

HWY_EXPORT(sum_of_cost_minima);
HWY_EXPORT(sum_of_byte_minima);
HWY_EXPORT(sum_after_swap);
HWY_EXPORT(find_below);
HWY_EXPORT(find_either);
HWY_EXPORT(find_least);
HWY_EXPORT(target_name);

Cost sum_of_minima(const Cost* matrix, std::size_t columns, std::span<const int> rows, Cost limit) {
  return HWY_DYNAMIC_DISPATCH(sum_of_cost_minima)(matrix, columns, rows, limit);
}

Cost sum_of_minima(const std::uint8_t* matrix, std::size_t columns, std::span<const int> rows,
                   Cost limit) {
  return HWY_DYNAMIC_DISPATCH(sum_of_byte_minima)(matrix, columns, rows, limit);
}

Cost sum_after_swap(std::span<const Cost> entering, const Cost* leaving, const Cost* first,
                    const Cost* second) {
  return HWY_DYNAMIC_DISPATCH(sum_after_swap)(entering, leaving, first, second);
}

std::size_t find_below(std::span<const Cost> values, const Cost* limits, int* positions) {
  return HWY_DYNAMIC_DISPATCH(find_below)(values, limits, positions);
}

std::size_t find_either(std::span<const int> first, const int* second, int value, int* positions) {
  return HWY_DYNAMIC_DISPATCH(find_either)(first, second, value, positions);
}

std::size_t find_least(std::span<const Cost> values, const std::int64_t* barred_until,
                       std::int64_t now, int* positions) {
  return HWY_DYNAMIC_DISPATCH(find_least)(values, barred_until, now, positions);
}

std::string instruction_set() { return HWY_DYNAMIC_DISPATCH(target_name)(); }

}  // namespace uflab::kernels
#endif

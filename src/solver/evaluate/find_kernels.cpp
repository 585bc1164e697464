// The kernels that list positions.

#include <algorithm>
#include <array>
#include <bit>

#include "solver/evaluate/kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solver/evaluate/find_kernels.cpp"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace uflab::kernels::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// Bounded widths keep the masks small on any processor.
using Costs = hn::CappedTag<Cost, 8>;
using Ints = hn::CappedTag<int, 16>;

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

}  // namespace uflab::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace uflab::kernels {

HWY_EXPORT(find_below);
HWY_EXPORT(find_either);
HWY_EXPORT(find_least);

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

}  // namespace uflab::kernels
#endif

#include "solver/bounds/dense_kernels.hpp"

#include <algorithm>
#include <array>
#include <bit>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solver/bounds/dense_kernels.cpp"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace uflab::dense::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// The loops take four vectors at a time.
using Shorts = hn::CappedTag<std::int16_t, padding / 4>;
using Ints = hn::CappedTag<std::int32_t, padding / 8>;

void cap_multipliers(Matrix matrix, std::span<const int> sites, std::int16_t* caps,
                     std::int16_t* multipliers) {
  const Shorts tag;
  for (std::size_t at = 0; at < matrix.columns; at += hn::Lanes(tag)) {
    auto cap = hn::Load(tag, caps + at);
    for (const int site : sites) cap = hn::Min(cap, hn::Load(tag, matrix.row(site) + at));
    hn::Store(cap, tag, caps + at);
    hn::Store(hn::Min(cap, hn::Load(tag, multipliers + at)), tag, multipliers + at);
  }
}

HWY_INLINE hn::Vec<Ints> accumulate(hn::Vec<Ints> sum, hn::Vec<Shorts> terms) {
  auto rest = hn::Zero(Ints());
  sum = hn::ReorderWidenMulAccumulate(Ints(), terms, hn::Set(Shorts(), 1), sum, rest);
  return hn::Add(sum, rest);
}

HWY_INLINE std::int32_t total(hn::Vec<Ints> sum) {
  return hn::GetLane(hn::SumOfLanes(Ints(), sum));
}

HWY_INLINE hn::Vec<Shorts> contribution(hn::Vec<Shorts> multiplier, const std::int16_t* costs) {
  const hn::RebindToUnsigned<Shorts> tag;
  const auto cost = hn::BitCast(tag, hn::Load(Shorts(), costs));
  return hn::BitCast(Shorts(), hn::SaturatedSub(hn::BitCast(tag, multiplier), cost));
}

std::int32_t sum_contributions(Matrix matrix, std::span<const int> sites,
                               const std::int16_t* multipliers, std::int32_t* sums) {
  const Shorts tag;
  // Four rows share each load of the multipliers. At the end of the list the last row repeats.
  for (std::size_t first = 0; first < sites.size(); first += 4) {
    const auto place = [&](std::size_t k) { return std::min(first + k, sites.size() - 1); };
    const std::int16_t* row0 = matrix.row(sites[first]);
    const std::int16_t* row1 = matrix.row(sites[place(1)]);
    const std::int16_t* row2 = matrix.row(sites[place(2)]);
    const std::int16_t* row3 = matrix.row(sites[place(3)]);
    auto sum0 = hn::Zero(Ints());
    auto sum1 = sum0;
    auto sum2 = sum0;
    auto sum3 = sum0;
    for (std::size_t at = 0; at < matrix.columns; at += hn::Lanes(tag)) {
      const auto multiplier = hn::Load(tag, multipliers + at);
      sum0 = accumulate(sum0, contribution(multiplier, row0 + at));
      sum1 = accumulate(sum1, contribution(multiplier, row1 + at));
      sum2 = accumulate(sum2, contribution(multiplier, row2 + at));
      sum3 = accumulate(sum3, contribution(multiplier, row3 + at));
    }
    sums[first] = total(sum0);
    sums[place(1)] = total(sum1);
    sums[place(2)] = total(sum2);
    sums[place(3)] = total(sum3);
  }
  auto sum = hn::Zero(Ints());
  for (std::size_t at = 0; at < matrix.columns; at += hn::Lanes(tag))
    sum = accumulate(sum, hn::Load(tag, multipliers + at));
  return total(sum);
}

// Returns a bit for each lane whose value is below its limit.
HWY_INLINE std::uint32_t lanes_below(const std::int16_t* values, const std::int16_t* limits) {
  const Shorts tag;
  std::array<std::uint8_t, 8> bytes{};
  hn::StoreMaskBits(tag, hn::Lt(hn::Load(tag, values), hn::Load(tag, limits)), bytes.data());
  return bytes[0] | bytes[1] << 8 | bytes[2] << 16 | std::uint32_t{bytes[3]} << 24;
}

std::int64_t sum_contributions_in_reach(Matrix matrix, Matrix margins, const std::int16_t* rises,
                                        std::span<const int> sites, const std::int16_t* multipliers,
                                        std::int32_t* sums) {
  const Shorts tag;
  std::int64_t blocks_read = 0;
  for (const int site : sites) {
    auto sum = hn::Zero(Ints());
    for (std::size_t block = 0; block * padding < matrix.columns; block += hn::Lanes(tag)) {
      std::uint32_t reached = lanes_below(margins.row(site) + block, rises + block);
      for (; reached != 0; reached &= reached - 1, ++blocks_read) {
        const std::size_t first = (block + std::countr_zero(reached)) * padding;
        for (std::size_t at = first; at < first + padding; at += hn::Lanes(tag))
          sum =
              accumulate(sum, contribution(hn::Load(tag, multipliers + at), matrix.row(site) + at));
      }
    }
    *sums++ = total(sum);
  }
  return blocks_read;
}

HWY_INLINE hn::Vec<Shorts> serve(hn::Vec<Shorts> unserved, hn::Vec<Shorts> multiplier,
                                 const std::int16_t* costs, hn::Vec<Shorts> primal) {
  const auto reached = hn::Lt(hn::Load(Shorts(), costs), multiplier);
  return hn::SaturatedSub(unserved, hn::IfThenElseZero(reached, primal));
}

HWY_INLINE void move_by(hn::Vec<Shorts> unserved, const DualStep& step, std::size_t at,
                        std::int16_t* multipliers) {
  const Shorts tag;
  // The subgradient is cut off at -1, and the shift scales 1 to 2^14.
  const auto subgradient = hn::ShiftLeft<4>(hn::Max(unserved, hn::Set(tag, -fully_open)));
  const auto stride = hn::MulFixedPoint15(hn::Load(tag, step.scales + at), hn::Set(tag, step.size));
  const auto multiplier =
      hn::SaturatedAdd(hn::Load(tag, multipliers + at), hn::MulFixedPoint15(subgradient, stride));
  hn::Store(hn::Clamp(multiplier, hn::Zero(tag), hn::Load(tag, step.caps + at)), tag,
            multipliers + at);
}

void move_multipliers(Matrix matrix, const DualStep& step, std::size_t first, std::size_t end,
                      std::int16_t* multipliers) {
  const Shorts tag;
  const std::size_t lanes = hn::Lanes(tag);
  for (std::size_t at = first; at < end; at += 4 * lanes) {
    const auto multiplier0 = hn::Load(tag, multipliers + at);
    const auto multiplier1 = hn::Load(tag, multipliers + at + lanes);
    const auto multiplier2 = hn::Load(tag, multipliers + at + 2 * lanes);
    const auto multiplier3 = hn::Load(tag, multipliers + at + 3 * lanes);
    auto unserved0 = hn::Set(tag, fully_open);
    auto unserved1 = unserved0;
    auto unserved2 = unserved0;
    auto unserved3 = unserved0;
    for (std::size_t k = 0; k < step.sites.size(); ++k) {
      const std::int16_t* costs = matrix.row(step.sites[k]) + at;
      const auto primal = hn::Set(tag, step.primal[k]);
      unserved0 = serve(unserved0, multiplier0, costs, primal);
      unserved1 = serve(unserved1, multiplier1, costs + lanes, primal);
      unserved2 = serve(unserved2, multiplier2, costs + 2 * lanes, primal);
      unserved3 = serve(unserved3, multiplier3, costs + 3 * lanes, primal);
    }
    move_by(unserved0, step, at, multipliers);
    move_by(unserved1, step, at + lanes, multipliers);
    move_by(unserved2, step, at + 2 * lanes, multipliers);
    move_by(unserved3, step, at + 3 * lanes, multipliers);
  }
}

}  // namespace uflab::dense::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace uflab::dense {

HWY_EXPORT(cap_multipliers);
HWY_EXPORT(sum_contributions);
HWY_EXPORT(sum_contributions_in_reach);
HWY_EXPORT(move_multipliers);

void cap_multipliers(Matrix matrix, std::span<const int> sites, std::int16_t* caps,
                     std::int16_t* multipliers) {
  HWY_DYNAMIC_DISPATCH(cap_multipliers)(matrix, sites, caps, multipliers);
}

std::int32_t sum_contributions(Matrix matrix, std::span<const int> sites,
                               const std::int16_t* multipliers, std::int32_t* sums) {
  return HWY_DYNAMIC_DISPATCH(sum_contributions)(matrix, sites, multipliers, sums);
}

std::int64_t sum_contributions_in_reach(Matrix matrix, Matrix margins, const std::int16_t* rises,
                                        std::span<const int> sites, const std::int16_t* multipliers,
                                        std::int32_t* sums) {
  return HWY_DYNAMIC_DISPATCH(sum_contributions_in_reach)(matrix, margins, rises, sites,
                                                          multipliers, sums);
}

void move_multipliers(Matrix matrix, const DualStep& step, std::size_t first, std::size_t end,
                      std::int16_t* multipliers) {
  HWY_DYNAMIC_DISPATCH(move_multipliers)(matrix, step, first, end, multipliers);
}

}  // namespace uflab::dense
#endif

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
using Narrow = hn::CappedTag<std::int16_t, padding / 4>;
using Wide = hn::CappedTag<std::int32_t, padding / 8>;

void cap_prices(Matrix matrix, std::span<const int> sites, std::int16_t* caps,
                std::int16_t* prices) {
  const Narrow tag;
  for (std::size_t at = 0; at < matrix.columns; at += hn::Lanes(tag)) {
    auto cap = hn::Load(tag, caps + at);
    for (const int site : sites) cap = hn::Min(cap, hn::Load(tag, matrix.row(site) + at));
    hn::Store(cap, tag, caps + at);
    hn::Store(hn::Min(cap, hn::Load(tag, prices + at)), tag, prices + at);
  }
}

HWY_INLINE hn::Vec<Wide> accumulate(hn::Vec<Wide> sum, hn::Vec<Narrow> terms) {
  auto rest = hn::Zero(Wide());
  sum = hn::ReorderWidenMulAccumulate(Wide(), terms, hn::Set(Narrow(), 1), sum, rest);
  return hn::Add(sum, rest);
}

HWY_INLINE std::int32_t total(hn::Vec<Wide> sum) {
  return hn::GetLane(hn::SumOfLanes(Wide(), sum));
}

HWY_INLINE hn::Vec<Narrow> offer(hn::Vec<Narrow> price, const std::int16_t* costs) {
  const hn::RebindToUnsigned<Narrow> tag;
  const auto cost = hn::BitCast(tag, hn::Load(Narrow(), costs));
  return hn::BitCast(Narrow(), hn::SaturatedSub(hn::BitCast(tag, price), cost));
}

std::int32_t sum_offers(Matrix matrix, std::span<const int> sites, const std::int16_t* prices,
                        std::int32_t* offers) {
  const Narrow tag;
  // Four rows share each load of the prices. At the end of the list the last row repeats.
  for (std::size_t first = 0; first < sites.size(); first += 4) {
    const auto place = [&](std::size_t k) { return std::min(first + k, sites.size() - 1); };
    const std::int16_t* row0 = matrix.row(sites[first]);
    const std::int16_t* row1 = matrix.row(sites[place(1)]);
    const std::int16_t* row2 = matrix.row(sites[place(2)]);
    const std::int16_t* row3 = matrix.row(sites[place(3)]);
    auto sum0 = hn::Zero(Wide());
    auto sum1 = sum0;
    auto sum2 = sum0;
    auto sum3 = sum0;
    for (std::size_t at = 0; at < matrix.columns; at += hn::Lanes(tag)) {
      const auto price = hn::Load(tag, prices + at);
      sum0 = accumulate(sum0, offer(price, row0 + at));
      sum1 = accumulate(sum1, offer(price, row1 + at));
      sum2 = accumulate(sum2, offer(price, row2 + at));
      sum3 = accumulate(sum3, offer(price, row3 + at));
    }
    offers[first] = total(sum0);
    offers[place(1)] = total(sum1);
    offers[place(2)] = total(sum2);
    offers[place(3)] = total(sum3);
  }
  auto sum = hn::Zero(Wide());
  for (std::size_t at = 0; at < matrix.columns; at += hn::Lanes(tag))
    sum = accumulate(sum, hn::Load(tag, prices + at));
  return total(sum);
}

// A bit for each lane in which the first is less.
HWY_INLINE std::uint32_t lanes_below(const std::int16_t* values, const std::int16_t* limits) {
  const Narrow tag;
  std::array<std::uint8_t, 8> bytes{};
  hn::StoreMaskBits(tag, hn::Lt(hn::Load(tag, values), hn::Load(tag, limits)), bytes.data());
  return bytes[0] | bytes[1] << 8 | bytes[2] << 16 | std::uint32_t{bytes[3]} << 24;
}

std::int64_t sum_offers_in_reach(Matrix matrix, Matrix margins, const std::int16_t* rises,
                                 std::span<const int> sites, const std::int16_t* prices,
                                 std::int32_t* offers) {
  const Narrow tag;
  std::int64_t blocks_read = 0;
  for (const int site : sites) {
    auto sum = hn::Zero(Wide());
    for (std::size_t block = 0; block * padding < matrix.columns; block += hn::Lanes(tag)) {
      std::uint32_t reached = lanes_below(margins.row(site) + block, rises + block);
      for (; reached != 0; reached &= reached - 1, ++blocks_read) {
        const std::size_t first = (block + std::countr_zero(reached)) * padding;
        for (std::size_t at = first; at < first + padding; at += hn::Lanes(tag))
          sum = accumulate(sum, offer(hn::Load(tag, prices + at), matrix.row(site) + at));
      }
    }
    *offers++ = total(sum);
  }
  return blocks_read;
}

HWY_INLINE hn::Vec<Narrow> serve(hn::Vec<Narrow> lack, hn::Vec<Narrow> price,
                                 const std::int16_t* costs, hn::Vec<Narrow> weight) {
  const auto reached = hn::Lt(hn::Load(Narrow(), costs), price);
  return hn::SaturatedSub(lack, hn::IfThenElseZero(reached, weight));
}

HWY_INLINE void move_by(hn::Vec<Narrow> lack, const PriceStep& step, std::size_t at,
                        std::int16_t* prices) {
  const Narrow tag;
  // Too much service counts for no more than none at all. The shift makes a whole weight 2^14.
  const auto push = hn::ShiftLeft<4>(hn::Max(lack, hn::Set(tag, -whole_weight)));
  const auto stride =
      hn::MulFixedPoint15(hn::Load(tag, step.scales + at), hn::Set(tag, step.length));
  const auto price =
      hn::SaturatedAdd(hn::Load(tag, prices + at), hn::MulFixedPoint15(push, stride));
  hn::Store(hn::Clamp(price, hn::Zero(tag), hn::Load(tag, step.caps + at)), tag, prices + at);
}

void move_prices(Matrix matrix, const PriceStep& step, std::size_t first, std::size_t end,
                 std::int16_t* prices) {
  const Narrow tag;
  const std::size_t lanes = hn::Lanes(tag);
  for (std::size_t at = first; at < end; at += 4 * lanes) {
    const auto price0 = hn::Load(tag, prices + at);
    const auto price1 = hn::Load(tag, prices + at + lanes);
    const auto price2 = hn::Load(tag, prices + at + 2 * lanes);
    const auto price3 = hn::Load(tag, prices + at + 3 * lanes);
    auto lack0 = hn::Set(tag, whole_weight);
    auto lack1 = lack0;
    auto lack2 = lack0;
    auto lack3 = lack0;
    for (std::size_t k = 0; k < step.sites.size(); ++k) {
      const std::int16_t* costs = matrix.row(step.sites[k]) + at;
      const auto weight = hn::Set(tag, step.weights[k]);
      lack0 = serve(lack0, price0, costs, weight);
      lack1 = serve(lack1, price1, costs + lanes, weight);
      lack2 = serve(lack2, price2, costs + 2 * lanes, weight);
      lack3 = serve(lack3, price3, costs + 3 * lanes, weight);
    }
    move_by(lack0, step, at, prices);
    move_by(lack1, step, at + lanes, prices);
    move_by(lack2, step, at + 2 * lanes, prices);
    move_by(lack3, step, at + 3 * lanes, prices);
  }
}

}  // namespace uflab::dense::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace uflab::dense {

HWY_EXPORT(cap_prices);
HWY_EXPORT(sum_offers);
HWY_EXPORT(sum_offers_in_reach);
HWY_EXPORT(move_prices);

void cap_prices(Matrix matrix, std::span<const int> sites, std::int16_t* caps,
                std::int16_t* prices) {
  HWY_DYNAMIC_DISPATCH(cap_prices)(matrix, sites, caps, prices);
}

std::int32_t sum_offers(Matrix matrix, std::span<const int> sites, const std::int16_t* prices,
                        std::int32_t* offers) {
  return HWY_DYNAMIC_DISPATCH(sum_offers)(matrix, sites, prices, offers);
}

std::int64_t sum_offers_in_reach(Matrix matrix, Matrix margins, const std::int16_t* rises,
                                 std::span<const int> sites, const std::int16_t* prices,
                                 std::int32_t* offers) {
  return HWY_DYNAMIC_DISPATCH(sum_offers_in_reach)(matrix, margins, rises, sites, prices, offers);
}

void move_prices(Matrix matrix, const PriceStep& step, std::size_t first, std::size_t end,
                 std::int16_t* prices) {
  HWY_DYNAMIC_DISPATCH(move_prices)(matrix, step, first, end, prices);
}

}  // namespace uflab::dense
#endif

#include "solver/problem/distance_kernels.hpp"

#include <algorithm>
#include <array>
#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solver/problem/distance_kernels.cpp"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace uflab::distance_kernels::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::CappedTag<double, tile_size>;
using Doubles = hn::Vec<Tag>;

HWY_INLINE Doubles all(double value) { return hn::Set(Tag(), value); }
HWY_INLINE Doubles load(const double* values) { return hn::LoadU(Tag(), values); }

// This is std::rint for values from 0 to 2^52.
HWY_INLINE Doubles nearest_whole(Doubles value) {
  return hn::Sub(hn::Add(value, all(0x1p52)), all(0x1p52));
}

constexpr auto arcsine_terms = [] {
  std::array<double, 14> terms{};
  double product = 1;
  for (int k = 0; k < 14; ++k) {
    terms[k] = product / (2 * k + 1);
    product *= (2 * k + 1.0) / (2 * k + 2.0);
  }
  return terms;
}();

// Returns asin(sqrt(square)) within 1e-11, for a square up to 1/4. Maths libraries differ in the
// last bit of asin, so we sum its series ourselves. The even and odd terms are summed apart, so
// that the processor can overlap them.
HWY_INLINE Doubles arcsine_of_root(Doubles square) {
  const Doubles fourth = hn::Mul(square, square);
  Doubles even = all(arcsine_terms[12]);
  Doubles odd = all(arcsine_terms[13]);
  for (int k = 10; k >= 0; k -= 2) {
    even = hn::Add(hn::Mul(even, fourth), all(arcsine_terms[k]));
    odd = hn::Add(hn::Mul(odd, fourth), all(arcsine_terms[k + 1]));
  }
  return hn::Mul(hn::Sqrt(square), hn::Add(even, hn::Mul(odd, square)));
}

HWY_INLINE Doubles angle_of_chord(Doubles square) {
  const auto near = hn::Le(square, all(0.25));
  const bool all_near = hn::AllTrue(Tag(), near);
  if (!all_near) {
    const Doubles rest = hn::Max(all(0), hn::Sub(all(1), hn::Sqrt(square)));
    square = hn::IfThenElse(near, square, hn::Mul(rest, all(0.5)));
  }
  const Doubles arcsine = arcsine_of_root(square);
  return hn::IfThenElse(near, hn::Add(arcsine, arcsine),
                        hn::Sub(all(std::numbers::pi), hn::Mul(all(4), arcsine)));
}

// The steps from the site to a vector of customers that starts at `at`.
HWY_INLINE Doubles steps_to(const DistanceRule& rule, const Location& site,
                            const WeightedPoints& customers, std::size_t at) {
  const Doubles across = hn::Sub(all(site.x), load(&customers.x[at]));
  const Doubles up = hn::Sub(all(site.y), load(&customers.y[at]));
  const Doubles square = hn::Add(hn::Mul(across, across), hn::Mul(up, up));
  switch (rule.metric) {
    case Metric::straight:
      return nearest_whole(hn::Mul(all(rule.steps_per_unit), hn::Sqrt(square)));
    case Metric::straight_floor:
      return hn::Floor(hn::Sqrt(square));
    case Metric::tsplib_euclidean:
      return hn::Floor(hn::Add(hn::Sqrt(square), all(0.5)));
    case Metric::tsplib_ceiling:
      return hn::Ceil(hn::Sqrt(square));
    case Metric::tsplib_att:
      return hn::Ceil(hn::Sqrt(hn::Div(square, all(10))));
    case Metric::tsplib_manhattan:
      return hn::Floor(hn::Add(hn::Add(hn::Abs(across), hn::Abs(up)), all(0.5)));
    case Metric::tsplib_maximum:
      return hn::Floor(hn::Add(hn::Max(hn::Abs(across), hn::Abs(up)), all(0.5)));
    case Metric::great_circle:
    case Metric::great_circle_miles:
    case Metric::tsplib_geo:
      break;
  }
  const Doubles deep = hn::Sub(all(site.z), load(&customers.z[at]));
  const Doubles angle = angle_of_chord(hn::Add(square, hn::Mul(deep, deep)));
  const Doubles arc = hn::Mul(all(radius_in_steps(rule.metric)), angle);
  if (rule.metric != Metric::tsplib_geo) return nearest_whole(arc);
  return hn::IfThenZeroElse(hn::Eq(angle, all(0)), hn::Floor(hn::Add(arc, all(1))));
}

HWY_INLINE Doubles weigh(const DistanceRule& rule, Doubles steps, const double* factors) {
  return hn::IfThenElse(hn::Gt(steps, all(rule.most_steps)), all(HUGE_VAL),
                        nearest_whole(hn::Mul(steps, load(factors))));
}

HWY_INLINE Doubles weigh_on_grid(const Pairs& pairs, Doubles steps, std::size_t at) {
  const Doubles cost = weigh(pairs.rule, steps, &pairs.customers.factors[at]);
  return nearest_whole(hn::Mul(cost, all(pairs.rule.to_grid)));
}

HWY_INLINE Doubles grid_costs(const Pairs& pairs, int site, std::size_t offset) {
  const std::size_t at = pairs.first + offset;
  return weigh_on_grid(pairs, steps_to(pairs.rule, pairs.sites[site], pairs.customers, at), at);
}

void write_costs(const DistanceRule& rule, const Location& site, const WeightedPoints& customers,
                 std::size_t first, double times, double over, std::span<double> costs) {
  const std::size_t lanes = hn::Lanes(Tag());
  for (std::size_t k = 0; k < costs.size(); k += lanes) {
    const Doubles steps = steps_to(rule, site, customers, first + k);
    const Doubles cost =
        hn::Div(hn::Mul(weigh(rule, steps, &customers.factors[first + k]), all(times)), all(over));
    if (k + lanes <= costs.size()) {
      hn::StoreU(cost, Tag(), &costs[k]);
    } else {
      std::array<double, tile_size> last{};
      hn::StoreU(cost, Tag(), last.data());
      std::copy_n(last.begin(), costs.size() - k, &costs[k]);
    }
  }
}

// The caller has made every sum exact, so the order of the lanes doesn't matter.
void price(const Pairs& pairs, const double* multipliers, double* sums) {
  for (const int site : pairs.chosen) {
    Doubles sum = all(0);
    for (std::size_t k = 0; k < leaf_size; k += hn::Lanes(Tag())) {
      const Doubles excess = hn::Sub(load(multipliers + k), grid_costs(pairs, site, k));
      sum = hn::Add(sum, hn::Max(excess, all(0)));
    }
    sums[site] += hn::GetLane(hn::SumOfLanes(Tag(), sum));
  }
}

std::size_t link(const Pairs& pairs, const double* reach, const double* bases, double most,
                 int* linked, float* costs) {
  const hn::Rebind<float, Tag> floats;
  std::size_t count = 0;
  for (const int site : pairs.chosen) {
    bool reached = false;
    for (std::size_t k = 0; k < tile_size; k += hn::Lanes(Tag())) {
      const Doubles cost = grid_costs(pairs, site, k);
      reached |= !hn::AllFalse(Tag(), hn::Lt(cost, load(reach + k)));
      hn::StoreU(hn::DemoteTo(floats, hn::Min(hn::Sub(cost, load(bases + k)), all(most))), floats,
                 costs + count * tile_size + k);
    }
    linked[count] = site;
    count += reached ? 1 : 0;
  }
  return count;
}

void find_nearest(const Pairs& pairs, double* sites, double* first_costs, double* second_costs) {
  for (std::size_t k = 0; k < leaf_size; k += hn::Lanes(Tag())) {
    const std::size_t at = pairs.first + k;
    Doubles nearest = all(0);
    Doubles first = all(HUGE_VAL);
    Doubles second = first;
    for (const int site : pairs.chosen) {
      const Doubles steps = steps_to(pairs.rule, pairs.sites[site], pairs.customers, at);
      nearest = hn::IfThenElse(hn::Lt(steps, first), all(site), nearest);
      second = hn::Min(second, hn::Max(first, steps));
      first = hn::Min(first, steps);
    }
    hn::StoreU(nearest, Tag(), sites + k);
    hn::StoreU(weigh_on_grid(pairs, first, at), Tag(), first_costs + k);
    hn::StoreU(pairs.chosen.size() > 1 ? weigh_on_grid(pairs, second, at) : second, Tag(),
               second_costs + k);
  }
}

}  // namespace uflab::distance_kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace uflab::distance_kernels {

HWY_EXPORT(write_costs);
HWY_EXPORT(price);
HWY_EXPORT(link);
HWY_EXPORT(find_nearest);

void write_costs(const DistanceRule& rule, const Location& site, const WeightedPoints& customers,
                 std::size_t first, double times, double over, std::span<double> costs) {
  HWY_DYNAMIC_DISPATCH(write_costs)(rule, site, customers, first, times, over, costs);
}

void price(const Pairs& pairs, const double* multipliers, double* sums) {
  HWY_DYNAMIC_DISPATCH(price)(pairs, multipliers, sums);
}

std::size_t link(const Pairs& pairs, const double* reach, const double* bases, double most,
                 int* linked, float* costs) {
  return HWY_DYNAMIC_DISPATCH(link)(pairs, reach, bases, most, linked, costs);
}

void find_nearest(const Pairs& pairs, double* sites, double* first_costs, double* second_costs) {
  HWY_DYNAMIC_DISPATCH(find_nearest)(pairs, sites, first_costs, second_costs);
}

}  // namespace uflab::distance_kernels
#endif

#include "solver/search/particle_kernel.hpp"

#include <algorithm>
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solver/search/particle_kernel.cpp"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace uflab::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// The copy of `move` tells the compiler that no store changes it.
template <bool per_dimension, bool drop_negligible>
HWY_INLINE std::uint32_t move_with(const ParticleMove move) {
  const hn::CappedTag<double, particle_padding> tag;
  const std::size_t size = move.dimensions;
  const auto half = hn::Set(tag, 0.5);
  const auto max_velocity = hn::Set(tag, move.velocity_limit);
  const auto max_position = hn::Set(tag, move.position_limit);
  std::uint64_t* bits = move.bits;
  std::uint32_t changed = 0;
  for (std::size_t particle = 0; particle < move.particles; ++particle) {
    double* const position = move.vectors + 3 * size * particle;
    double* const velocity = position + size;
    const double* const personal_best = velocity + size;
    const double* const factors = move.factors + 3 * (per_dimension ? size : 1) * particle;
    auto inertia = hn::Set(tag, factors[0]);
    auto cognitive = hn::Set(tag, factors[1]);
    auto social = hn::Set(tag, factors[2]);
    std::uint64_t difference = 0;
    for (std::size_t start = 0; start < size; start += 64) {
      std::uint64_t word = 0;
      for (std::size_t at = start; at < std::min(start + 64, size); at += hn::Lanes(tag)) {
        if constexpr (per_dimension) {
          inertia = hn::Load(tag, factors + at);
          cognitive = hn::Load(tag, factors + size + at);
          social = hn::Load(tag, factors + 2 * size + at);
        }
        auto x = hn::Load(tag, position + at);
        auto v = hn::Mul(inertia, hn::Load(tag, velocity + at));
        v = hn::Add(v, hn::Mul(cognitive, hn::Sub(hn::Load(tag, personal_best + at), x)));
        v = hn::Add(v, hn::Mul(social, hn::Sub(hn::Load(tag, move.global_best + at), x)));
        v = hn::Clamp(v, hn::Neg(max_velocity), max_velocity);
        if constexpr (drop_negligible)
          v = hn::IfThenZeroElse(hn::Lt(hn::Abs(v), hn::Set(tag, negligible_velocity)), v);
        x = hn::Clamp(hn::Add(x, v), hn::Neg(max_position), max_position);
        hn::Store(v, tag, velocity + at);
        hn::Store(x, tag, position + at);

        const auto halved = hn::Mul(hn::Abs(x), half);
        std::array<std::uint8_t, 8> open{};
        hn::StoreMaskBits(tag, hn::Ge(hn::Sub(halved, hn::Floor(halved)), half), open.data());
        word |= std::uint64_t{open[0]} << (at - start);
      }
      difference |= word ^ *bits;
      *bits++ = word;
    }
    changed |= (difference != 0 ? 1U : 0U) << particle;
  }
  return changed;
}

std::uint32_t move_particles(const ParticleMove& move) {
  if (move.per_dimension) return move_with<true, true>(move);
  return move.drop_negligible ? move_with<false, true>(move) : move_with<false, false>(move);
}

}  // namespace uflab::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace uflab {

HWY_EXPORT(move_particles);

std::uint32_t move_particles(const ParticleMove& move) {
  return HWY_DYNAMIC_DISPATCH(move_particles)(move);
}

}  // namespace uflab
#endif

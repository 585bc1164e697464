#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>

namespace uflab {

/// A particle's vectors are padded with zeros to a multiple of this, and start on a cache line.
inline constexpr std::size_t particle_padding = 8;

/// The paper's equation 4: a site is open when floor(|x| mod 2) is 1.
inline bool decodes_open(double position) {
  const double half = std::abs(position) * 0.5;
  return half - std::floor(half) >= 0.5;
}

/// Below this a velocity becomes 0. It can't change a position, and subnormal numbers are slow.
inline constexpr double negligible_velocity = 1e-200;

/// A step of some particles that lie one after another.
struct ParticleMove {
  /// Each particle's position, velocity and personal best.
  double* vectors = nullptr;
  /// Each particle's open sites.
  std::uint64_t* bits = nullptr;
  std::size_t particles = 1;
  std::size_t dimensions = 0;
  const double* global_best = nullptr;
  double velocity_limit = 0;
  double position_limit = 0;
  /// Each particle's w, c1 r1 and c2 r2: three numbers, or with `per_dimension` three vectors.
  const double* factors = nullptr;
  bool per_dimension = false;
  bool drop_negligible = true;
};

/// Applies the paper's equations 5, 6 and 4 to at most 32 particles, and returns a bit for each one
/// whose sites changed. Every instruction set rounds alike, and so gives the same numbers.
std::uint32_t move_particles(const ParticleMove& move);

}  // namespace uflab

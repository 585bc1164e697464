#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include <Random123/philox.h>

namespace uflab {

/// The same stream as a `Random` with these arguments, but able to jump to any position.
class Draws {
 public:
  Draws(std::uint64_t seed, std::uint64_t size, std::uint64_t family)
      : key_{{seed, size}}, family_(family) {}

  std::uint64_t position() const { return position_; }

  void seek(std::uint64_t position) {
    position_ = position;
    compute_block();
  }

  double uniform() { return (bits() + 0.5) * 0x1p-32; }

  /// Uses one number of the stream, except in the rare case that it must redraw to avoid bias.
  int between(int low, int high) {
    const std::uint64_t count = high - low + 1;
    std::uint64_t product = 0;
    do {
      product = count * bits();
    } while (product % words < count && product % words < words % count);
    return low + static_cast<int>(product / words);
  }

 private:
  static constexpr std::uint64_t words = std::uint64_t{1} << 32;

  void compute_block() {
    const philox4x64_ctr_t counter{{position_ / 8, family_, 0, 0}};
    block_ = philox4x64(counter, key_);
  }

  std::uint32_t bits() {
    const std::uint64_t at = position_ % 8;
    if (at == 0) compute_block();
    ++position_;
    return static_cast<std::uint32_t>(block_.v[at / 2] >> (32 * (at % 2)));
  }

  philox4x64_key_t key_;
  std::uint64_t family_;
  std::uint64_t position_ = 0;
  philox4x64_ctr_t block_{};
};

/// Calls `fill(row, draws)` in parallel, with the same result as in sequence. Each thread assumes
/// that earlier rows used `steps` numbers each. If one used more, the rows after it are redone.
template <typename Fill>
void draw_rows(Draws draws, std::int64_t rows, std::int64_t steps, int threads, Fill fill) {
  const std::int64_t batch = threads == 1 ? 1 : threads * (1 + 100'000 / steps);
  std::vector<std::uint64_t> ends(batch);
  for (std::int64_t first = 0; first < rows;) {
    const std::int64_t count = std::min(batch, rows - first);
    const std::uint64_t start = draws.position();
#pragma omp parallel for num_threads(threads) schedule(static) firstprivate(draws) if (count > 1)
    for (std::int64_t k = 0; k < count; ++k) {
      draws.seek(start + k * steps);
      fill(first + k, draws);
      ends[k] = draws.position();
    }
    std::int64_t valid = 1;
    while (valid < count && ends[valid - 1] == start + valid * steps) ++valid;
    draws.seek(ends[valid - 1]);
    first += valid;
  }
}

}  // namespace uflab

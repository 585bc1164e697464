#include "uflab/random.hpp"

#include <Random123/philox.h>

namespace uflab {

void Random::refill() {
  const philox4x64_key_t key{{key_[0], key_[1]}};
  // The blocks are independent, so the processor overlaps them when the loop is unrolled.
  const std::array<std::uint64_t, 4> first = counter_;
#pragma GCC unroll 4
  for (std::size_t at = 0; at < words_.size(); at += 8) {
    const philox4x64_ctr_t counter{{first[0] + at / 8, first[1], first[2], first[3]}};
    const philox4x64_ctr_t block = philox4x64(counter, key);
    for (std::size_t k = 0; k < 4; ++k) {
      words_[at + 2 * k] = static_cast<std::uint32_t>(block.v[k]);
      words_[at + 2 * k + 1] = static_cast<std::uint32_t>(block.v[k] >> 32);
    }
  }
  counter_[0] += words_.size() / 8;
  used_ = 0;
}

// Lemire's method: scale by multiplying, and redraw the few values that would bias the result.
int Random::below(int count) {
  const auto range = static_cast<std::uint32_t>(count);
  while (true) {
    const std::uint64_t scaled = std::uint64_t{bits()} * range;
    const auto fraction = static_cast<std::uint32_t>(scaled);
    if (fraction >= range || fraction >= (0U - range) % range)
      return static_cast<int>(scaled >> 32);
  }
}

}  // namespace uflab

#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace uflab {

/// A set of open sites as bits: site k is bit k % 64 of word k / 64.
using SiteBits = std::span<const std::uint64_t>;

constexpr std::size_t words_for(std::size_t sites) { return (sites + 63) / 64; }

inline bool has_site(SiteBits bits, int site) { return (bits[site / 64] >> (site % 64) & 1) != 0; }

inline void flip_site(std::span<std::uint64_t> bits, int site) {
  bits[site / 64] ^= std::uint64_t{1} << (site % 64);
}

template <typename Visit>
void for_each_site(SiteBits bits, Visit visit) {
  for (int word = 0; word < std::ssize(bits); ++word) {
    for (std::uint64_t rest = bits[word]; rest != 0; rest &= rest - 1) {
      visit(64 * word + std::countr_zero(rest));
    }
  }
}

inline std::vector<int> list_sites(SiteBits bits) {
  std::vector<int> sites;
  for_each_site(bits, [&](int site) { sites.push_back(site); });
  return sites;
}

}  // namespace uflab

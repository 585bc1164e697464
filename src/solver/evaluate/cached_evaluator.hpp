#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

#include "solver/evaluate/evaluator.hpp"

namespace uflab {

/// An evaluator that remembers what it learnt about recent solutions. A swarm that has closed in
/// on its best visits the same few again and again.
class CachedEvaluator {
 public:
  explicit CachedEvaluator(const CostIndex& index)
      : evaluator_(index),
        entry_words_(1 + words_for(index.sites())),
        slots_(std::max<std::size_t>(1, table_words / entry_words_)),
        entries_(slots_ * entry_words_) {}

  /// True only if the cost is at least `limit`. It has no branch that depends on the answer.
  bool is_known_to_reach(SiteBits open_sites, Cost limit) const {
    const std::uint64_t* entry = &entries_[place_of(open_sites)];
    return (difference(entry, open_sites) | (known_cost(entry) < limit ? 1 : 0)) == 0;
  }

  /// As `Evaluator::cost_or_bound`.
  Cost cost_or_bound(SiteBits open_sites, Cost limit) {
    std::uint64_t* entry = &entries_[place_of(open_sites)];
    if (difference(entry, open_sites) == 0 && (is_exact(entry) || known_cost(entry) >= limit))
      return known_cost(entry);
    const Cost cost = evaluator_.cost_or_bound(open_sites, limit);
    entry[0] = 2 * static_cast<std::uint64_t>(cost) + (cost < limit ? 1 : 0);
    for (std::size_t word = 0; word < open_sites.size(); ++word) entry[1 + word] = open_sites[word];
    return cost;
  }

 private:
  static constexpr std::size_t table_words = 4096;

  // An entry is a lower bound on a cost, with a bit that says whether it is exact, and then the
  // sites. An unused entry needs no flag: it says that opening no site costs at least 0.
  static Cost known_cost(const std::uint64_t* entry) { return static_cast<Cost>(entry[0] / 2); }
  static bool is_exact(const std::uint64_t* entry) { return entry[0] % 2 == 1; }
  static std::uint64_t difference(const std::uint64_t* entry, SiteBits open_sites) {
    std::uint64_t bits = entry[1] ^ open_sites[0];
    for (std::size_t word = 1; word < open_sites.size(); ++word)
      bits |= entry[1 + word] ^ open_sites[word];
    return bits;
  }

  std::size_t place_of(SiteBits open_sites) const {
    std::uint64_t hash = 0;
    for (const std::uint64_t word : open_sites)
      hash = (std::rotr(hash, 32) ^ word) * 0x9e3779b97f4a7c15;
    return ((hash >> 32) * slots_ >> 32) * entry_words_;
  }

  Evaluator evaluator_;
  std::size_t entry_words_;
  std::size_t slots_;
  std::vector<std::uint64_t> entries_;
};

}  // namespace uflab

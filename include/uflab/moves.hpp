#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "uflab/algorithm.hpp"

namespace uflab {

class Neighbourhood;

/// A solution, and what each flip or swap would add to its cost. A move updates those figures
/// through the customers that it touches. At least one site is always open.
///
/// It counts nothing and keeps no best: call `count_evaluations` and `submit` for that.
class Moves {
 public:
  /// Here and below, a site that doesn't exist or a move that can't be made throws
  /// std::invalid_argument. It must not outlive the run.
  Moves(const RunContext& run, std::span<const int> open_sites);
  Moves(const Moves& other);
  Moves& operator=(const Moves& other);
  ~Moves();

  /// Goes to another solution, which is quick if it is near.
  void assign(std::span<const int> open_sites);

  /// `infinite_cost` while the number of sites is outside the instance's counts. The deltas take no
  /// account of those.
  Cost cost() const;
  bool is_open(int site) const;
  /// Sorted.
  const std::vector<int>& open_sites() const;

  /// `infinite_cost` for the last open site, which can't be flipped.
  Cost flip_delta(int site) const;
  void flip(int site);

  /// For opening the closed site `entering` and closing the open site `leaving`.
  Cost swap_delta(int entering, int leaving) const;
  void swap(int entering, int leaving);  // NOLINT(bugprone-exception-escape): not std::swap's kind.

  /// The sites that tie for the cheapest flip, among those whose `barred_until` is at most `now`.
  /// The next call of a function that isn't const overwrites the list.
  std::span<const int> cheapest_flips(std::span<const std::int64_t> barred_until, std::int64_t now);

 private:
  std::unique_ptr<Neighbourhood> state_;
};

}  // namespace uflab

#pragma once

#include <optional>
#include <vector>

#include "solver/evaluate/lazy_neighbourhood.hpp"
#include "solver/evaluate/neighbourhood.hpp"
#include "solver/search/swarm.hpp"

namespace uflab {

/// The position one unit up or down that decodes the other way. Where the step asked for doesn't
/// flip the site, as from 0.5 to -0.5, it takes the opposite one.
double flipped_position(double position, bool up);

/// The local search of the paper's Figure 2: disturb the global best, then flip sites. Its
/// descent with swaps is not the paper's.
class FlipSearch {
 public:
  FlipSearch(const Parameters& parameters, RunContext& context);

  /// Replaces `best` with where the search ends, unless that costs more.
  void improve(GlobalBest& best);

 private:
  template <typename Solution>
  void improve(Solution& solution, GlobalBest& best);
  template <typename Solution>
  void kick(Solution& solution);
  template <typename Solution>
  void descend(Solution& solution);
  template <typename Solution>
  void descend_with_swaps(Solution& solution);
  template <typename Solution>
  void flip(Solution& solution, int site);

  RunContext& context_;
  bool swap_kick_;
  bool sweep_;
  bool swaps_;
  // The two give the same search, and differ only in speed.
  std::optional<Neighbourhood> table_;
  std::optional<LazyNeighbourhood> lazy_;
  AlignedVector<double> position_;
  std::vector<int> order_;
};

}  // namespace uflab

#pragma once

#include <algorithm>
#include <array>

namespace uflab {

/// A way to draw a solution: annealing from the incumbent, or a dive and then a short annealing.
struct Method {
  bool dives = false;
  /// These are as in `Sampler`.
  double heat = 0;
  int patch = 0;

  int draws = 0;
  /// Its work so far, each turn divided by its share at the time.
  double charged = 0;
  /// In these two sums, earlier turns count for less.
  double recent_gain = 0;
  double recent_work = 0;

  double rate() const { return recent_gain / (1 + recent_work); }
};

/// Shares the work among the methods. No one suits every instance: dives do best where few sites
/// are open, and hot annealing where many costs tie.
class Methods {
 public:
  Method& next() { return *std::ranges::min_element(methods_, {}, &Method::charged); }

  /// `gain` is the share of the gap that the turn has closed. The method that has lately gained
  /// fastest gets nine times the work of one that has gained nothing.
  void note(Method& method, double work, double gain) {
    constexpr double memory = 0.7;
    const double best_rate = std::ranges::max(methods_, {}, &Method::rate).rate();
    method.charged += work / (1 + (best_rate > 0 ? 8 * method.rate() / best_rate : 0));
    method.recent_work = memory * method.recent_work + work;
    method.recent_gain = memory * method.recent_gain + gain;
    ++method.draws;
  }

 private:
  std::array<Method, 5> methods_{
      {{true, 0.002}, {true, 0.002, 20}, {false, 0.01}, {false, 0.03}, {false, 0.1}}};
};

}  // namespace uflab

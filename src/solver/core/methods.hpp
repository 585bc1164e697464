#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

namespace uflab {

/// A way to draw a solution. All end with annealing, which is short unless it starts from the
/// incumbent.
struct Method {
  enum class Start : std::uint8_t { rounding, dive, incumbent };

  Start start = Start::rounding;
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
  /// On a small instance the quickest method is often enough, so it gets a head start.
  Methods() { quickest().charged = -1e7; }

  Method& quickest() { return methods_[0]; }
  Method& next() { return *std::ranges::min_element(methods_, {}, &Method::charged); }
  /// The turns of all the others so far.
  int slow_draws() const {
    int draws = -methods_[0].draws;
    for (const Method& method : methods_) draws += method.draws;
    return draws;
  }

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
  using Start = Method::Start;
  std::array<Method, 6> methods_{{{Start::rounding, 0.02},
                                  {Start::dive, 0.002},
                                  {Start::incumbent, 0.03},
                                  {Start::incumbent, 0.01},
                                  {Start::dive, 0.002, 20},
                                  {Start::incumbent, 0.1}}};
};

}  // namespace uflab

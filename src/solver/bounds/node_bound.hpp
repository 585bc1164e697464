#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "solver/bounds/relaxation.hpp"

namespace uflab {

/// The solutions that agree with some branching decisions. It means the same to any tree of the
/// instance, whatever its settings, so it can be stored and sent.
struct Subtree {
  /// This holds `site` for an open site and `~site` for a closed one. It is empty for the root.
  std::vector<std::int32_t> fixed;
  /// None of the subtree's solutions costs less.
  Cost bound = 0;
  /// An estimate of the subtree's part of the whole tree's work.
  double share = 1;
};

class NodeBound;

/// A subtree, and what the search has worked out about it. A child starts as a copy of its parent.
struct Node {
  Subtree subtree;

  /// The sites that are open in all of its solutions that beat the incumbent, and those that are
  /// undecided. The rest are closed.
  std::vector<int> open;
  std::vector<int> free;
  /// For each free site, an estimate of its value in the linear relaxation, from 0 to 1.
  std::vector<float> primal;
  /// An estimate of the linear relaxation's optimum. Unlike the bound, it may be too high.
  double estimate = 0;

  /// The bound that the node's multipliers belong to. The dense bound's are the quantized ones.
  const NodeBound* bounded_by = nullptr;
  std::vector<Cost> multipliers;
  AlignedVector<std::int16_t> quantized_multipliers;

  /// How far the last branching moved its site from the primal estimate.
  float branch_distance = 0;
  /// The number of ancestors that the dense bound might have pruned but for its rounding.
  int near_ties = 0;

  /// This is false for the node that a search starts from.
  bool has_parent() const { return branch_distance > 0; }

  /// Removes and returns the free site at this place. The last free site takes the place.
  int take_free_site(std::size_t place) {
    const int site = free[place];
    free[place] = free.back();
    primal[place] = primal.back();
    free.pop_back();
    primal.pop_back();
    return site;
  }
};

/// What bounding a node took. solver/work_model.hpp defines work.
struct Effort {
  std::int64_t steps = 0;
  double work = 0;
};

/// A way to compute the Lagrangian bound at the nodes of a tree.
class NodeBound {
 public:
  virtual ~NodeBound() = default;

  /// Gives the root's multipliers to a node that has inherited none from this bound.
  virtual void start_from_root(Node& node) const = 0;

  /// Improves the node's multipliers, raises its bound, updates its estimates, and fixes sites by
  /// their reduced costs. It stops once the bound reaches the incumbent.
  virtual Effort tighten(Node& node, Cost incumbent, std::int64_t max_steps,
                         const StopCheck& should_stop) = 0;
};

/// The volume algorithm on each customer's sorted list of exact costs. `root` must outlive it.
std::unique_ptr<NodeBound> make_list_bound(const CostIndex& index, const Relaxation& root);

/// Long steps suit gaps of about 1 %. At about 0.1 % they would spoil the root's multipliers.
enum class DenseSteps : std::uint8_t { long_steps, short_steps };

/// With more customers, the sum of the dense bound's multipliers might not fit 32 bits.
inline constexpr int max_dense_customers = 1 << 16;

/// Primal-dual steps on a matrix of 16-bit costs. They are the same on any number of `threads`.
std::unique_ptr<NodeBound> make_dense_bound(const CostIndex& index, const Relaxation& root,
                                            DenseSteps steps, int threads);

/// Whether the dense bound would be quicker than the lists, and precise enough for the root's gap.
bool dense_bound_suits(const CostIndex& index, const Relaxation& root, Cost incumbent);

}  // namespace uflab

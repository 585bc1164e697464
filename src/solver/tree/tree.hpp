#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "solver/bounds/dense_bound.hpp"
#include "solver/evaluate/evaluator.hpp"
#include "solver/tree/brancher.hpp"
#include "uflab/parameters.hpp"

namespace uflab {

/// Each customer's cheapest site, which makes a solution that serves everyone.
std::vector<int> cheapest_sites(const Instance& instance);

enum class Bounding : std::uint8_t { quickest, dense, lists };

struct TreeSettings {
  std::int64_t root_steps = 1000;
  std::int64_t node_steps = 60;
  Branching branching = Branching::learned;
  Bounding bounding = Bounding::quickest;
};

/// The parameters of `exact` that shape the tree, and the settings that their values stand for.
std::vector<Parameter> tree_parameters();
TreeSettings tree_settings(const Parameters& parameters);

struct Explored {
  /// What is left: disjoint parts of the subtree, whose shares add up to at most its own. Outside
  /// them, nothing in it beats both the incumbent and `best_cost`. The first is usually the
  /// largest.
  std::vector<Subtree> open;
  /// The best solution found, if it beat the incumbent. It may lie outside the subtree.
  std::vector<int> best_sites;
  Cost best_cost = infinite_cost;
  std::int64_t nodes = 0;
};

/// Depth-first branch and bound on the Lagrangian bound. Each thread needs its own. It keeps the
/// root's prices and what it has learned about branching from one subtree to the next.
class Tree {
 public:
  using Pause = std::function<bool()>;

  Tree(const CostIndex& index, const TreeSettings& settings);

  /// Looks for solutions below `incumbent` until none can be left or `should_pause`, which it asks
  /// after every node. It does at least one node, except on an instance so large that the root's
  /// prices take several calls: those return the subtree whole. Throws if `subtree` names a site
  /// twice, or one that doesn't exist.
  Explored explore(const Subtree& subtree, Cost incumbent, const Pause& should_pause);

  // The rest is `explore` in pieces, for a search that does other things in between.

  /// Takes a linear program's solution for the root, in place of its own steps, and keeps
  /// close to it at the nodes. Returns its bound.
  Cost adopt_root(const std::vector<double>& prices, const std::vector<double>& openness,
                  Cost incumbent, int threads);
  void start(const Subtree& subtree);
  /// One step on the root's prices, or once they are ready, one node. There must be some left.
  Effort advance(Cost incumbent, const Pause& should_pause);

  bool is_rooted() const { return rooted_; }
  bool is_exhausted() const { return waiting_.empty(); }
  /// A bound on what is left, and the sum of its shares.
  Cost bound() const;
  double share_left() const;
  /// Since `start`, without the open subtrees.
  const Explored& progress() const { return progress_; }
  /// The relaxation that the last `advance` left undecided. Null if there is none, or it was dense.
  const Relaxation* last_relaxation() const { return last_relaxation_; }

 private:
  Effort step_root(const Pause& should_pause);
  bool prefers_dense() const;
  void give_prices(Node& node) const;
  Effort tighten_by_lists(Node& node, std::int64_t max_steps, const Pause& should_pause);
  void round(const Node& node);
  void try_solution(std::vector<int> sites);
  void branch();

  const CostIndex& index_;
  TreeSettings settings_;
  Evaluator evaluator_;
  Brancher brancher_;

  Relaxation root_;
  std::int64_t root_steps_ = 0;
  Cost earlier_root_bound_ = 0;
  bool rooted_ = false;
  Relaxation lists_;
  std::optional<DenseBound> dense_;
  const Relaxation* last_relaxation_ = nullptr;

  std::vector<Node> waiting_;
  Cost incumbent_ = infinite_cost;
  Explored progress_;
};

}  // namespace uflab

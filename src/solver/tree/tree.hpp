#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "solver/bounds/node_bound.hpp"
#include "solver/evaluate/evaluator.hpp"
#include "solver/tree/brancher.hpp"
#include "uflab/parameters.hpp"

namespace uflab {

/// Each customer's cheapest site, which makes a solution that serves everyone. If the count doesn't
/// allow that, these are the sites with the least fixed costs.
std::vector<int> cheapest_sites(const Instance& instance);

/// A solution of the linear relaxation: each customer's multiplier, and how far each site is open.
struct Root {
  std::vector<double> multipliers;
  std::vector<double> primal;
};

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
  /// The disjoint parts of the subtree that are left, usually the largest first. Their shares add
  /// up to at most its own. No other feasible solution in it beats both the incumbent and
  /// `best_cost`.
  std::vector<Subtree> open;
  /// The best solution found, if it beat the incumbent. It may lie outside the subtree.
  std::vector<int> best_sites;
  Cost best_cost = infinite_cost;
  std::int64_t nodes = 0;
};

/// Depth-first branch and bound on the Lagrangian bound. Each thread needs its own. It keeps the
/// root's multipliers and what it has learned about branching from one subtree to the next.
class Tree {
 public:
  Tree(const CostIndex& index, const TreeSettings& settings);

  /// Looks for solutions below `incumbent` until none can be left or `should_pause`, which it asks
  /// after every node. It does at least one node, unless the root alone takes several calls, which
  /// return the subtree whole. Throws if `subtree` names a site twice, or one that doesn't exist.
  Explored explore(const Subtree& subtree, Cost incumbent, const StopCheck& should_pause);

  // The rest is `explore` in pieces, for `TreeSearch`, which does other things in between.

  /// Takes the root's multipliers and primal estimate from a linear program.
  void adopt_root(const Root& root, Cost incumbent, int threads);
  void start(const Subtree& subtree);
  /// Makes one step at the root or, once that is solved, does one node. A node must be left.
  Effort advance(Cost incumbent, const StopCheck& should_pause);

  bool has_solved_root() const { return root_solved_; }
  bool is_exhausted() const { return waiting_.empty(); }
  /// These are the least bound and the total share of the nodes that are left.
  Cost bound() const;
  double share_left() const;
  /// What has been found since `start`. It lists no open subtrees.
  const Explored& progress() const { return progress_; }

 private:
  Effort step_root(const StopCheck& should_pause);
  bool prefers_dense() const;
  NodeBound& bound_for(const Node& node);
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
  bool root_solved_ = false;
  std::unique_ptr<NodeBound> list_bound_;
  /// This is null unless the root has chosen it.
  std::unique_ptr<NodeBound> dense_bound_;

  std::vector<Node> waiting_;
  Cost incumbent_ = infinite_cost;
  Explored progress_;
};

}  // namespace uflab

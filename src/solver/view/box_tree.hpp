#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "solver/problem/distance_kernels.hpp"

namespace uflab {

/// An order of the points in which each tile, each leaf and each node of a `BoxTree` is compact.
std::vector<int> spatial_order(std::span<const Location> points);

struct Box {
  Location low;
  Location high;

  /// These two are the squares of the distances to the box's nearest and farthest points.
  double least_square(const Location& point) const {
    // Written with a comparison to 0, this would be compiled to branches that can't be predicted.
    const double x = point.x - std::min(std::max(point.x, low.x), high.x);
    const double y = point.y - std::min(std::max(point.y, low.y), high.y);
    const double z = point.z - std::min(std::max(point.z, low.z), high.z);
    return x * x + y * y + z * z;
  }
  double most_square(const Location& point) const {
    const double x = std::max(point.x - low.x, high.x - point.x);
    const double y = std::max(point.y - low.y, high.y - point.y);
    const double z = std::max(point.z - low.z, high.z - point.z);
    return x * x + y * y + z * z;
  }
};

/// A k-d tree of customers. Libraries offer trees with one radius for a query, but pricing needs a
/// radius for each box, which changes in every round.
class BoxTree {
 public:
  /// A node has the leaves from `first` to `end`.
  struct Node {
    int number = 1;
    int first = 0;
    int end = 0;

    bool is_leaf() const { return end - first == 1; }
    Node child(int side) const {
      const int middle = (first + end) / 2;
      return {2 * number + side, side == 0 ? first : middle, side == 0 ? middle : end};
    }
  };

  /// The customers must be in their `spatial_order`.
  explicit BoxTree(const WeightedPoints& customers);

  Node root() const { return {1, 0, leaves_}; }
  const Box& box(const Node& node) const { return boxes_[node.number]; }

  /// For each node's number, the greatest of its leaves' values.
  std::vector<double> maxima(std::span<const double> of_leaves) const;

 private:
  int leaves_;
  std::vector<Box> boxes_;
};

}  // namespace uflab

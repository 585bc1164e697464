#include "solver/view/box_tree.hpp"

#include <bit>
#include <numeric>

namespace uflab {
namespace {

Box joined(const Box& one, const Box& other) {
  return {{std::min(one.low.x, other.low.x), std::min(one.low.y, other.low.y),
           std::min(one.low.z, other.low.z)},
          {std::max(one.high.x, other.high.x), std::max(one.high.y, other.high.y),
           std::max(one.high.z, other.high.z)}};
}

struct Numbered {
  Location point;
  int number;
};

// Halves the points across their widest extent. Ties go by number, and a tile is sorted at the end,
// so that every standard library gives the same order.
void split(std::span<Numbered> points) {
  if (points.size() <= tile_size) {
    std::ranges::sort(points, {}, &Numbered::number);
    return;
  }
  Box box{points[0].point, points[0].point};
  for (const Numbered& item : points) box = joined(box, {item.point, item.point});
  const auto width = [&](double Location::*axis) { return box.high.*axis - box.low.*axis; };
  double Location::*const axis =
      std::ranges::max({&Location::x, &Location::y, &Location::z}, {}, width);
  const std::size_t unit = points.size() > leaf_size ? leaf_size : tile_size;
  const std::size_t half = round_up(points.size(), unit) / unit / 2 * unit;
  std::ranges::nth_element(points, points.begin() + half, {}, [&](const Numbered& item) {
    return std::pair(item.point.*axis, item.number);
  });
  split(points.first(half));
  split(points.subspan(half));
}

// Gives each node the `join` of its children's values.
template <typename Value, typename OfLeaf, typename Join>
const Value& fold(const BoxTree::Node& node, std::vector<Value>& values, OfLeaf of_leaf,
                  Join join) {
  return values[node.number] = node.is_leaf() ? of_leaf(node.first)
                                              : join(fold(node.child(0), values, of_leaf, join),
                                                     fold(node.child(1), values, of_leaf, join));
}

}  // namespace

std::vector<int> spatial_order(std::span<const Location> points) {
  std::vector<Numbered> numbered(points.size());
  for (int k = 0; k < std::ssize(points); ++k) numbered[k] = {points[k], k};
  split(numbered);
  std::vector<int> order(points.size());
  std::ranges::transform(numbered, order.begin(), &Numbered::number);
  return order;
}

BoxTree::BoxTree(const WeightedPoints& customers)
    : leaves_(static_cast<int>(customers.size() / leaf_size)),
      boxes_(2 * std::bit_ceil(static_cast<std::size_t>(leaves_))) {
  const auto of_leaf = [&](std::size_t leaf) {
    Box box{customers.at(leaf * leaf_size), customers.at(leaf * leaf_size)};
    for (std::size_t k = leaf * leaf_size; k < (leaf + 1) * leaf_size; ++k)
      box = joined(box, {customers.at(k), customers.at(k)});
    return box;
  };
  fold(root(), boxes_, of_leaf, joined);
}

std::vector<double> BoxTree::maxima(std::span<const double> of_leaves) const {
  std::vector<double> values(boxes_.size());
  fold(
      root(), values, [&](int leaf) { return of_leaves[leaf]; },
      [](double one, double other) { return std::max(one, other); });
  return values;
}

}  // namespace uflab

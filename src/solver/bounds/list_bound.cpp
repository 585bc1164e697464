#include "solver/bounds/node_bound.hpp"

namespace uflab {
namespace {

class ListBound final : public NodeBound {
 public:
  ListBound(const CostIndex& index, const Relaxation& root) : root_(root), relaxation_(index) {}

  void start_from_root(Node& node) const override { node.multipliers = root_.multipliers(); }

  Effort tighten(Node& node, Cost incumbent, std::int64_t max_steps,
                 const StopCheck& should_stop) override {
    relaxation_.start(node.multipliers, node.open, node.free);
    std::int64_t steps = 1;
    for (; steps <= max_steps && relaxation_.bound() < incumbent; ++steps) {
      if (relaxation_.has_stalled() || should_stop()) break;
      relaxation_.step(incumbent);
    }
    node.subtree.bound = std::max(node.subtree.bound, relaxation_.bound());
    node.estimate = static_cast<double>(node.subtree.bound);
    node.multipliers = relaxation_.multipliers();
    for (std::size_t place = node.free.size(); place-- > 0;) {
      const int site = node.free[place];
      node.primal[place] = static_cast<float>(relaxation_.primal()[site]);
      if (relaxation_.bound_if_flipped(site) < incumbent) continue;
      node.take_free_site(place);
      if (relaxation_.opens(site)) node.open.push_back(site);
    }
    return {steps, static_cast<double>(steps) * relaxation_.step_work()};
  }

 private:
  const Relaxation& root_;
  Relaxation relaxation_;
};

}  // namespace

std::unique_ptr<NodeBound> make_list_bound(const CostIndex& index, const Relaxation& root) {
  return std::make_unique<ListBound>(index, root);
}

}  // namespace uflab

#include <algorithm>

#include "solver/tree/tree.hpp"

namespace uflab {
namespace {

// The names are in the order of the enumerators.
std::vector<std::string> branchings() { return {"learned", "most-open", "least-sure"}; }
std::vector<std::string> boundings() { return {"quickest", "dense", "lists"}; }

template <typename Enum>
Enum to_enum(const std::vector<std::string>& names, const std::string& name) {
  return static_cast<Enum>(std::ranges::find(names, name) - names.begin());
}

}  // namespace

std::vector<Parameter> tree_parameters() {
  const TreeSettings defaults;
  return {Parameter::integer("root_steps", defaults.root_steps, 0, 1'000'000,
                             "most steps on the bound at the root"),
          Parameter::integer("node_steps", defaults.node_steps, 0, 1'000'000,
                             "most steps on the bound at any other node"),
          Parameter::choice("branching", branchings(), "how to choose the site to branch on"),
          Parameter::choice("bounding", boundings(),
                            "bound nodes on a dense 16-bit matrix, or on exact sorted lists")};
}

TreeSettings tree_settings(const Parameters& parameters) {
  return {.root_steps = parameters.integer("root_steps"),
          .node_steps = parameters.integer("node_steps"),
          .branching = to_enum<Branching>(branchings(), parameters.choice("branching")),
          .bounding = to_enum<Bounding>(boundings(), parameters.choice("bounding"))};
}

}  // namespace uflab

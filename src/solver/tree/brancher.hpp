#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "solver/bounds/node_bound.hpp"

namespace uflab {

enum class Branching : std::uint8_t { learned, most_open, least_sure };

/// Chooses the site to branch on. It learns each site's pseudo-costs: how much opening and closing
/// it has raised a node's estimate, for each unit that the site's primal estimate was moved.
class Brancher {
 public:
  struct Choice {
    /// The site's place among the node's free sites.
    std::size_t place = 0;
    /// An estimate of the part of the node's work that lies where the site is open.
    double open_share = 0.5;
  };

  Brancher(int sites, Branching rule) : rule_(rule), by_site_(sites) {}

  /// The node must have a free site.
  Choice choose(const Node& node) const;

  /// Notes that the last decision of a node with a parent raised the estimate by `gain`.
  void learn(const Node& node, double gain);

 private:
  struct Gains {
    double sum = 0;
    double count = 0;
  };
  /// The first is from closing a site, and the second from opening it.
  using BothGains = std::array<Gains, 2>;

  Branching rule_;
  std::vector<BothGains> by_site_;
  BothGains overall_;
};

}  // namespace uflab

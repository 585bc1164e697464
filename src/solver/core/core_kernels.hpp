#pragma once

// The vector loops over a core's links. A tile's eight customers are eight lanes, and sums across
// lanes are made in one fixed order, so every instruction set gives the same bits.

#include <cstddef>
#include <cstdint>
#include <span>

#include "solver/view/cost_view.hpp"

namespace uflab::core_kernels {

/// A block's links, and the arrays of its customers. A slot is a site that the block is linked to.
struct Block {
  const Links& links;
  const int* slots;
  std::size_t slot_count;
  /// This has room for a tile for each slot.
  float* scratch;
};

/// Divides each customer's weight by the number of sites that it reaches, which gives its step
/// size. Each slot's sum is the weight of the customers that reach it.
void size_steps(const Block& block, float* weights, float* sums);

struct Steps {
  /// How far each slot's site is open.
  const float* primal;
  const float* sizes;
  const float* floors;
  const float* ceilings;
};

/// Moves each multiplier by its step size times the share of its customer that is unserved, but not
/// past the cost of a site that is partly open. Each slot's sum is how much its contributions have
/// grown since the shifts were 0.
void move_multipliers(const Block& block, const Steps& step, float* shifts, float* sums);

struct Openness {
  double total = 0;
  /// How fast the total falls as the shift grows.
  double slope = 0;
};

/// Writes `targets - shift * sizes`, each cut to the range from 0 to 1, and adds them up. There is
/// a multiple of `tile_size` of them.
Openness sum_openness(std::span<const double> targets, const double* sizes, double shift,
                      double* primal);

/// One link of a site. `customer` is the first of its tile.
struct Entry {
  const float* costs;
  int customer;
};

/// All the links of a site, with `tile_size` costs for each.
struct Column {
  std::span<const int> customers;
  const float* costs;

  std::size_t size() const { return customers.size(); }
  Entry operator[](std::size_t link) const { return {costs + link * tile_size, customers[link]}; }
};

/// Each customer's cheapest open site, and its two lowest costs.
struct Assignment {
  std::int32_t* sites;
  float* first;
  float* second;
};

struct Savings {
  float by_opening = 0;
  /// This is what the site would save if another one had been closed first.
  float after_closing = 0;
};

Savings savings(const Column& column, const Assignment& assignment, int closed_first);

/// What the open site's customers would pay extra without it.
float loss(const Column& column, const Assignment& assignment);

/// Lets the tile's customers use the site.
void offer(const Entry& entry, int site, const Assignment& assignment);

/// The sites that a tile is linked to, with `tile_size` costs for each.
struct Row {
  std::span<const int> sites;
  const float* costs;
};

/// Assigns the tile that starts at `customer` anew. With no open site, it pays `unserved`.
void assign(const Row& row, const std::uint8_t* is_open, const float* unserved, int customer,
            const Assignment& assignment);

/// Whether the costs are among the two lowest of some customer of the tile.
bool is_used(const Entry& entry, const Assignment& assignment);

}  // namespace uflab::core_kernels

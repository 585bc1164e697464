#pragma once

// The solver's estimates of its own running time, fitted to measurements on one machine.
//
// "Work" is such an estimate, in about nanoseconds. Searches divide a run among themselves by work
// and never by a clock, so that a run repeats exactly on any machine.

#include <algorithm>
#include <cstdint>

#include "solver/evaluate/cost_index.hpp"

namespace uflab::work_model {

// Part 1 steers the runs of `hybrid` and `exact`. A change here needs a new revision of both.

inline double flip(const CostIndex& index, int open_sites) {
  constexpr double overhead = 60;          // Even the smallest flip takes this long.
  constexpr double per_scanned = 0.1;      // Vector loops scan every site and every customer.
  constexpr double per_moved = 20;         // Each customer that changes its site is updated.
  constexpr double fetch_per_cost = 2e-5;  // Its ranking misses the cache more in a large matrix.
  constexpr double max_fetch = 200;        // At worst, the ranking comes from main memory.
  const double moved = static_cast<double>(index.customers()) / open_sites;
  const double ranks_read = static_cast<double>(index.sites()) / open_sites;
  const double fetch = std::min(max_fetch, fetch_per_cost * index.sites() * index.customers());
  return overhead + per_scanned * (index.sites() + index.customers()) +
         moved * (per_moved + ranks_read + fetch);
}

inline constexpr double cover_step = 50;             // Even the smallest step takes this long.
inline constexpr double cover_per_uncovered = 10;    // A step raises each such customer's weight.
inline constexpr double cover_per_covered = 15;      // A site that opens updates its customers.
inline constexpr double cover_restart_per_site = 5;  // A restart resets each site's score.
inline constexpr double cover_evaluation_per_cost = 0.1;  // A cover's rows are read as vectors.

/// An active pair is a site and a customer whose multiplier exceeds their service cost.
inline double ranked_pricing(double active_pairs, int sites, int customers) {
  constexpr double per_active_pair = 1.5;  // Each adds to a site's contributions.
  constexpr double per_customer = 30;      // Its multiplier is rounded, and its ranking fetched.
  constexpr double per_site = 15;          // Its reduced cost is compared with the others.
  return per_active_pair * active_pairs + per_customer * customers + per_site * sites;
}

inline double point_pricing(double pairs, bool on_sphere, int sites, int customers) {
  const double per_pair = on_sphere ? 2.5 : 0.9;  // Its distance is computed.
  constexpr double per_customer = 20;             // Its multiplier gives its box a radius.
  constexpr double per_site = 100;                // It is sent down the tree.
  return per_pair * pairs + per_customer * customers + per_site * sites;
}

inline double core_linking(double links, int sites, int tiles) {
  constexpr double per_link = 25;   // Its costs are computed and stored.
  constexpr double per_site = 100;  // It is sent down the tree, and gets a step size.
  constexpr double per_tile = 150;  // Its customers get their limits and step sizes.
  return per_link * links + per_site * sites + per_tile * tiles;
}

inline double core_step(double links, int sites, int tiles) {
  constexpr double overhead = 200;  // Even the smallest step takes this long.
  constexpr double per_link = 2.5;  // It is read twice.
  constexpr double per_site = 7;    // Its slots are summed, and it moves.
  constexpr double per_tile = 12;   // Its multipliers move.
  return overhead + per_link * links + per_site * sites + per_tile * tiles;
}

/// A step's threads share the sites in parts of at least this many.
inline constexpr int min_sites_per_part = 4000;

inline double annealing(double links_read, double proposals) {
  constexpr double per_link = 1.2;     // Its costs are compared with those that are paid now.
  constexpr double per_proposal = 25;  // It draws a move and a threshold.
  return per_link * links_read + per_proposal * proposals;
}

/// Finding each customer's two cheapest sites in a solution takes this long.
inline double serving(int customers, std::int64_t open_sites) {
  constexpr double per_customer = 25;
  constexpr double per_open_site = 150;
  return per_customer * customers + per_open_site * static_cast<double>(open_sites);
}

inline double list_step(const CostIndex& index, double active_pairs) {
  constexpr double per_active_pair = 1.2;  // Each lowers a reduced cost.
  constexpr double per_customer = 20;      // Each has a multiplier and a subgradient to update.
  constexpr double per_site = 5;           // Each has a primal estimate to update.
  return per_active_pair * active_pairs + per_customer * index.customers() +
         per_site * index.sites();
}

/// A step reads `row_costs` for each free site, and `tile_costs` in tiles over all of them.
inline double dense_step(std::size_t free_sites, std::size_t row_costs, std::size_t tile_costs) {
  constexpr double costs_per_nanosecond = 40;  // The vector loops read this fast.
  constexpr std::size_t extra_rows = 20;       // Moving the multipliers is like reading these rows.
  constexpr std::size_t extra_columns = 200;   // A site's scalar work is like reading these costs.
  constexpr std::size_t tile_slowdown = 2;     // A cost takes this many times as long in a tile.
  const std::size_t costs = (free_sites + extra_rows) * (row_costs + extra_columns);
  return static_cast<double>(costs + tile_slowdown * tile_costs) / costs_per_nanosecond;
}

/// Deciding whether to skip a tile takes as long as reading this many costs.
inline constexpr std::size_t costs_per_tile_test = 6;
/// Tiles save time only if a row has at least this many.
inline constexpr std::size_t min_tiles_per_row = 16;
/// They also need the root's multipliers to reach at most this share of them.
inline constexpr double max_share_of_tiles = 0.2;

/// Filling a matrix and sorting its costs takes this long for each.
inline constexpr double indexing_per_cost = 20;

/// Copying a node and branching take this long, beside the steps on its bound.
inline constexpr double node = 500;

inline double root(int sites, int customers) {
  constexpr double per_cost = 20;  // Solving the root takes this long for each service cost.
  constexpr double most = 2e7;     // In a larger matrix, its steps read only a small part.
  return std::min(per_cost * sites * customers, most);
}

inline bool dense_bound_is_quicker(const CostIndex& index, double active_pairs) {
  constexpr double costs_per_pair = 100;     // The dense bound reads these while lists read a pair.
  constexpr double pairs_per_customer = 10;  // Lists spend as long as this on each customer.
  const double customers = index.customers();
  return index.sites() * customers <=
         costs_per_pair * (active_pairs + pairs_per_customer * customers);
}

/// A low cutoff leaves only a few times the open sites free. That makes the dense bound the quicker
/// while the square of their number is at most this many times the number of sites.
inline constexpr std::int64_t dense_open_squared_per_site = 20;

// Part 2 chooses among ways to compute the same numbers, so it changes only the speed.

/// With more sites open, even one byte per cost is more to read than the rankings.
inline constexpr std::size_t max_sites_for_byte_bound = 1500;
/// With this few customers, the exact cost by ranks is about as quick as that bound.
inline constexpr int max_customers_without_byte_bound = 64;
/// A look-up in a customer's ranking takes as long as reading this many rows.
inline constexpr std::size_t rows_per_look_up = 3;
/// Walking a ranking ends in a mispredicted branch, which takes as long as this many look-ups.
inline constexpr std::size_t look_ups_per_walk = 16;
/// A core's own cache holds about this many costs.
inline constexpr std::int64_t cached_costs = 100'000;
/// Reading a cost from outside that cache takes as long as this many steps along a ranking.
inline constexpr int steps_per_cache_miss = 16;
/// From this many customers for each open site, a `LazyNeighbourhood` beats a `Neighbourhood`.
inline constexpr int min_customers_per_site_for_lazy = 40;
/// Fewer costs than this are sorted before a thread has started.
inline constexpr std::size_t min_sorted_costs_per_thread = 20'000;
/// A step on a core that is less work than this is over before a thread has woken.
inline constexpr double min_work_for_threads = 1e4;
/// A dense step reads fewer costs than this before a thread has woken.
inline constexpr std::size_t min_dense_costs_per_thread = 200'000;

// Part 3 gives the seconds of an iteration for `Workload`, which changes only the scheduling.

inline constexpr double particle_seconds = 3e-8;            // Every particle draws its factors.
inline constexpr double particle_seconds_per_site = 5e-10;  // It moves in each dimension.
inline constexpr double particle_seconds_per_cost = 1e-12;  // Now and then it is evaluated.
inline constexpr double swarm_seconds_per_thread = 2e-5;    // Less isn't worth another thread.
inline constexpr double flip_search_seconds_per_customer = 6e-8;  // Its few flips visit each.
inline constexpr double child_seconds = 1e-7;                     // Every child of `ga` is bred.
inline constexpr double child_seconds_per_cost = 3e-12;           // Then it is evaluated.
inline constexpr double annealing_seconds = 5e-8;                 // Every move of `esa` is drawn.
inline constexpr double annealing_seconds_per_customer = 4e-10;   // A swap's cost scans them all.
inline constexpr double hybrid_seconds_per_work = 1.5e-9;         // Work runs a little low.
inline constexpr double hybrid_turn_per_customer = 1000;  // A turn is at least a round's work.
inline constexpr double exact_seconds_per_site_and_cost = 1e-13;  // Nodes grow with both.

}  // namespace uflab::work_model

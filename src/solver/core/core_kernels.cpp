#include "solver/core/core_kernels.hpp"

#include <algorithm>
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solver/core/core_kernels.cpp"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace uflab::core_kernels::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::CappedTag<float, tile_size>;
using SiteTag = hn::RebindToSigned<Tag>;
using Floats = hn::Vec<Tag>;
using Sites = hn::Vec<SiteTag>;
using Tile = std::array<float, tile_size>;

HWY_INLINE Floats all(float value) { return hn::Set(Tag(), value); }
HWY_INLINE Floats load(const float* values) { return hn::LoadU(Tag(), values); }
HWY_INLINE void store(Floats values, float* place) { hn::StoreU(values, Tag(), place); }
HWY_INLINE std::size_t lanes() { return hn::Lanes(Tag()); }

template <typename Number>
HWY_INLINE Number sum_of_tile(const Number* tile) {
  return ((tile[0] + tile[4]) + (tile[2] + tile[6])) + ((tile[1] + tile[5]) + (tile[3] + tile[7]));
}

HWY_INLINE void add_to_slot(const Block& block, int link, std::size_t lane, Floats values) {
  float* const sum = block.scratch + block.slots[link] * std::size_t{tile_size} + lane;
  store(hn::Add(load(sum), values), sum);
}

HWY_INLINE void clear_slots(const Block& block) {
  std::fill_n(block.scratch, block.slot_count * tile_size, 0.0F);
}

HWY_INLINE void sum_slots(const Block& block, float* sums) {
  for (std::size_t slot = 0; slot < block.slot_count; ++slot)
    sums[slot] = sum_of_tile(block.scratch + slot * tile_size);
}

void size_steps(const Block& block, float* weights, float* sums) {
  clear_slots(block);
  for (int tile = 0; tile < block.links.tiles(); ++tile) {
    for (std::size_t lane = 0; lane < tile_size; lane += lanes()) {
      float* const place = weights + tile * std::size_t{tile_size} + lane;
      const Floats weight = load(place);
      Floats reached = all(0);
      for (int link = block.links.starts[tile]; link < block.links.starts[tile + 1]; ++link) {
        const Floats costs = load(&block.links.costs[link * std::size_t{tile_size} + lane]);
        const auto reaches = hn::Le(costs, all(0));
        reached = hn::Add(reached, hn::IfThenElseZero(reaches, all(1)));
        add_to_slot(block, link, lane, hn::IfThenElseZero(reaches, weight));
      }
      store(hn::Div(weight, hn::Max(reached, all(1))), place);
    }
  }
  sum_slots(block, sums);
}

void move_multipliers(const Block& given, const Steps& step, float* shifts, float* sums) {
  // The copies tell the compiler that no store changes them.
  const Block block = given;
  const int* const starts = block.links.starts.data();
  const float* const primal = step.primal;
  const int tiles = block.links.tiles();
  clear_slots(block);
  for (int tile = 0; tile < tiles; ++tile) {
    const int first = starts[tile];
    const int end = starts[tile + 1];
    for (std::size_t lane = 0; lane < tile_size; lane += lanes()) {
      const std::size_t at = tile * std::size_t{tile_size} + lane;
      const float* const costs = block.links.costs.data() + lane;
      const Floats before = load(shifts + at);
      Floats unserved_above = all(1);
      Floats unserved_below = all(1);
      Floats next_above = load(step.ceilings + at);
      Floats next_below = load(step.floors + at);
      for (int link = first; link < end; ++link) {
        const Floats open = all(primal[block.slots[link]]);
        const Floats cost = hn::IfThenElse(
            hn::Gt(open, all(0)), load(costs + link * std::size_t{tile_size}), all(Links::far));
        const auto is_below = hn::Lt(cost, before);
        const auto is_above = hn::Gt(cost, before);
        unserved_below = hn::Sub(unserved_below, hn::IfThenElseZero(is_below, open));
        unserved_above = hn::Sub(unserved_above, hn::IfThenZeroElse(is_above, open));
        next_below = hn::Max(next_below, hn::IfThenElse(is_below, cost, all(-Links::far)));
        next_above = hn::Min(next_above, hn::IfThenElse(is_above, cost, all(Links::far)));
      }
      const Floats share =
          hn::Add(hn::Max(unserved_above, all(0)), hn::Min(unserved_below, all(0)));
      const Floats moved = hn::Add(before, hn::Mul(load(step.sizes + at), share));
      const Floats shift = hn::Min(hn::Max(moved, next_below), next_above);
      store(shift, shifts + at);
      // Summing the growth, and not the contributions, keeps small steps from being rounded away.
      for (int link = first; link < end; ++link) {
        const Floats cost = load(costs + link * std::size_t{tile_size});
        add_to_slot(block, link, lane, hn::Sub(hn::Max(shift, cost), hn::Max(all(0), cost)));
      }
    }
  }
  sum_slots(block, sums);
}

Openness sum_openness(std::span<const double> targets, const double* sizes, double shift,
                      double* primal) {
  const hn::CappedTag<double, tile_size> tag;
  std::array<double, tile_size> totals{};
  std::array<double, tile_size> slopes{};
  for (std::size_t lane = 0; lane < tile_size; lane += hn::Lanes(tag)) {
    auto total = hn::Zero(tag);
    auto slope = hn::Zero(tag);
    for (std::size_t at = lane; at < targets.size(); at += tile_size) {
      const auto size = hn::LoadU(tag, sizes + at);
      const auto target = hn::Sub(hn::LoadU(tag, &targets[at]), hn::Mul(hn::Set(tag, shift), size));
      const auto open = hn::Min(hn::Max(target, hn::Zero(tag)), hn::Set(tag, 1));
      hn::StoreU(open, tag, primal + at);
      total = hn::Add(total, open);
      slope = hn::Add(slope, hn::IfThenElseZero(hn::Eq(open, target), size));
    }
    hn::StoreU(total, tag, &totals[lane]);
    hn::StoreU(slope, tag, &slopes[lane]);
  }
  return {sum_of_tile(totals.data()), sum_of_tile(slopes.data())};
}

Savings savings(const Column& column, const Assignment& assignment, int closed_first) {
  Tile by_opening{};
  Tile after_closing{};
  for (std::size_t lane = 0; lane < tile_size; lane += lanes()) {
    Floats now = all(0);
    Floats later = all(0);
    for (std::size_t link = 0; link < column.size(); ++link) {
      const Entry entry = column[link];
      const std::size_t at = entry.customer + lane;
      const Floats cost = load(entry.costs + lane);
      const Floats first = load(assignment.first + at);
      const auto loses =
          hn::Eq(hn::LoadU(SiteTag(), assignment.sites + at), hn::Set(SiteTag(), closed_first));
      const Floats paid =
          hn::IfThenElse(hn::RebindMask(Tag(), loses), load(assignment.second + at), first);
      now = hn::Add(now, hn::Max(hn::Sub(first, cost), all(0)));
      later = hn::Add(later, hn::Max(hn::Sub(paid, cost), all(0)));
    }
    store(now, &by_opening[lane]);
    store(later, &after_closing[lane]);
  }
  return {sum_of_tile(by_opening.data()), sum_of_tile(after_closing.data())};
}

float loss(const Column& column, const Assignment& assignment) {
  Tile losses{};
  for (std::size_t lane = 0; lane < tile_size; lane += lanes()) {
    Floats sum = all(0);
    for (std::size_t link = 0; link < column.size(); ++link) {
      const Entry entry = column[link];
      // Only a customer that the site serves has a cost there below its second.
      const Floats second = load(assignment.second + entry.customer + lane);
      sum = hn::Add(sum, hn::Max(hn::Sub(second, load(entry.costs + lane)), all(0)));
    }
    store(sum, &losses[lane]);
  }
  return sum_of_tile(losses.data());
}

HWY_INLINE void take_if_cheaper(int site, Floats cost, Sites& sites, Floats& first,
                                Floats& second) {
  const auto wins = hn::RebindMask(SiteTag(), hn::Lt(cost, first));
  sites = hn::IfThenElse(wins, hn::Set(SiteTag(), site), sites);
  second = hn::Min(second, hn::Max(first, cost));
  first = hn::Min(first, cost);
}

HWY_INLINE void store_choice(Sites sites, Floats first, Floats second, const Assignment& assignment,
                             std::size_t at) {
  hn::StoreU(sites, SiteTag(), assignment.sites + at);
  store(first, assignment.first + at);
  store(second, assignment.second + at);
}

void offer(const Entry& entry, int site, const Assignment& assignment) {
  for (std::size_t lane = 0; lane < tile_size; lane += lanes()) {
    const std::size_t at = entry.customer + lane;
    Sites sites = hn::LoadU(SiteTag(), assignment.sites + at);
    Floats first = load(assignment.first + at);
    Floats second = load(assignment.second + at);
    take_if_cheaper(site, load(entry.costs + lane), sites, first, second);
    store_choice(sites, first, second, assignment, at);
  }
}

void assign(const Row& row, const std::uint8_t* is_open, const float* unserved, int customer,
            const Assignment& assignment) {
  for (std::size_t lane = 0; lane < tile_size; lane += lanes()) {
    Sites sites = hn::Set(SiteTag(), -1);
    Floats first = load(unserved + customer + lane);
    Floats second = first;
    for (std::size_t link = 0; link < row.sites.size(); ++link) {
      if (is_open[row.sites[link]] == 0) continue;
      const Floats cost = load(row.costs + link * tile_size + lane);
      take_if_cheaper(row.sites[link], cost, sites, first, second);
    }
    store_choice(sites, first, second, assignment, customer + lane);
  }
}

bool is_used(const Entry& entry, const Assignment& assignment) {
  bool used = false;
  for (std::size_t lane = 0; lane < tile_size; lane += lanes()) {
    const Floats second = load(assignment.second + entry.customer + lane);
    used |= !hn::AllFalse(Tag(), hn::Le(load(entry.costs + lane), second));
  }
  return used;
}

}  // namespace uflab::core_kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace uflab::core_kernels {

HWY_EXPORT(size_steps);
HWY_EXPORT(move_multipliers);
HWY_EXPORT(sum_openness);
HWY_EXPORT(savings);
HWY_EXPORT(loss);
HWY_EXPORT(offer);
HWY_EXPORT(assign);
HWY_EXPORT(is_used);

void size_steps(const Block& block, float* weights, float* sums) {
  HWY_DYNAMIC_DISPATCH(size_steps)(block, weights, sums);
}

void move_multipliers(const Block& block, const Steps& step, float* shifts, float* sums) {
  HWY_DYNAMIC_DISPATCH(move_multipliers)(block, step, shifts, sums);
}

Openness sum_openness(std::span<const double> targets, const double* sizes, double shift,
                      double* primal) {
  return HWY_DYNAMIC_DISPATCH(sum_openness)(targets, sizes, shift, primal);
}

Savings savings(const Column& column, const Assignment& assignment, int closed_first) {
  return HWY_DYNAMIC_DISPATCH(savings)(column, assignment, closed_first);
}

float loss(const Column& column, const Assignment& assignment) {
  return HWY_DYNAMIC_DISPATCH(loss)(column, assignment);
}

void offer(const Entry& entry, int site, const Assignment& assignment) {
  HWY_DYNAMIC_DISPATCH(offer)(entry, site, assignment);
}

void assign(const Row& row, const std::uint8_t* is_open, const float* unserved, int customer,
            const Assignment& assignment) {
  HWY_DYNAMIC_DISPATCH(assign)(row, is_open, unserved, customer, assignment);
}

bool is_used(const Entry& entry, const Assignment& assignment) {
  return HWY_DYNAMIC_DISPATCH(is_used)(entry, assignment);
}

}  // namespace uflab::core_kernels
#endif

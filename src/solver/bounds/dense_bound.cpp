#include "solver/bounds/dense_bound.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <numeric>

#include "solver/evaluate/parallel_for.hpp"

namespace uflab {
namespace {

// A customer's usual price is this much its own at the root, and otherwise the mean.
constexpr float own_share = 0.5F;

// All prices rising together move all slacks together, far more than any other change does.
// Ignoring most of that common part lets the steps be longer without swinging.
constexpr float common_share = 0.85F;
// The prices respond to the openness as it would be this many quarters of a step further on.
constexpr int foresight = 3;
// The more sites are open, the fewer customers two of them share, and the longer both steps can be.
// They grow as the fourth root of the open sites, between these numbers.
constexpr float few_open = 6;
constexpr float many_open = 20;

// Tiles pay with this many blocks of columns, if the root's prices reach at most this share.
constexpr std::size_t min_blocks_to_skip = 16;
constexpr double max_share_to_skip = 0.2;

}  // namespace

DenseBound::DenseBound(const CostIndex& index, const Relaxation& root, const Pace& pace,
                       int threads)
    : index_(index),
      pace_(pace),
      threads_(threads),
      costs_(index, root),
      price_scales_(costs_.caps.size()),
      slacks_(index.sites()),
      places_(index.sites()),
      serving_(index.sites()),
      weights_(index.sites()) {
  if (costs_.caps.size() >= min_blocks_to_skip * dense::padding &&
      tiles_.emplace(costs_).share_reached() > max_share_to_skip)
    tiles_.reset();
  const AlignedVector<std::int16_t>& prices = costs_.root_prices;
  const auto mean =
      static_cast<float>(std::reduce(prices.begin(), prices.end(), 0.0) / index.customers());
  for (int customer = 0; customer < index.customers(); ++customer) {
    const float usual = own_share * static_cast<float>(prices[customer]) + (1 - own_share) * mean;
    price_scales_[customer] = static_cast<std::int16_t>(std::max(usual, 100.0F));
  }
  float open = 0;
  for (int site = 0; site < index.sites(); ++site) open += static_cast<float>(root.openness(site));
  const float boldness = std::sqrt(std::sqrt(std::clamp(open, few_open, many_open) / few_open));
  first_length_ = pace_.first_length * boldness;
  for (const std::int32_t fixed : costs_.fixed)
    site_scales_.push_back(dense::whole_weight * boldness * pace_.site_step /
                           (1 + std::max(static_cast<float>(fixed), mean)));
}

bool DenseBound::suits(const CostIndex& index, const Relaxation& root, Cost incumbent) {
  constexpr double max_sparsity = 100;
  constexpr double min_gap_units = 8;
  const double customers = index.customers();
  const double list_work = static_cast<double>(root.priced_pairs()) + 10 * customers;
  const double gap_units =
      static_cast<double>(incumbent - root.bound()) / NarrowScale(index, root).unit();
  return index.sites() * customers <= max_sparsity * list_work &&
         gap_units >= min_gap_units * customers;
}

Effort DenseBound::tighten(Node& node, Cost incumbent, std::int64_t max_steps) {
  Cost base = index_.least_service_cost();
  for (const int site : node.open) base += index_.instance().fixed_cost(site);
  if (base >= incumbent) {
    node.subtree.bound = incumbent;
    return {};
  }
  // The highest bound that leaves room for a better solution.
  const std::int64_t limit = costs_.scale.narrow(incumbent - 1 - base);
  caps_ = costs_.caps;
  dense::cap_prices(costs_.matrix(), node.open, caps_.data(), node.narrow_prices.data());

  const bool warm = node.moved > 0;
  Effort effort;
  std::int64_t best = 0;
  Values values;
  for (float length = first_length_;; length *= warm ? pace_.warm_decay : pace_.cold_decay) {
    values = price(node, effort);
    best = std::max(best, values.bound);
    ++effort.steps;
    if (best > limit) break;
    const std::int64_t room = limit - values.bound;
    const double hope =
        values.estimate + pace_.doubt * (values.estimate - static_cast<double>(best));
    const bool hopeless = effort.steps > (warm ? pace_.min_warm_steps : pace_.min_cold_steps) &&
                          hope < static_cast<double>(limit);
    if (hopeless || effort.steps > max_steps || node.free.empty()) {
      close_sites(node, room);
      open_sites(node, room);
      break;
    }
    step(node, values, room, length);
    close_sites(node, room);
  }
  node.subtree.bound = std::max(node.subtree.bound, base + costs_.scale.widen(best));
  node.estimate = static_cast<double>(base) + values.estimate * costs_.scale.unit();
  // Each cost in a solution has lost less than a unit.
  if (costs_.scale.rounds() && limit - best < index_.customers()) ++node.close_calls;
  return effort;
}

// Puts the offers in `slacks_`, and returns the sum of the prices. The work is a whole step's.
std::int64_t DenseBound::sum_offers(const Node& node, Effort& effort) {
  std::int64_t sum_of_prices = 0;
  std::atomic<std::int64_t> tiles_read = 0;
  const std::int16_t* prices = node.narrow_prices.data();
  const int parts = parts_for(node.free.size());
  parallel_for(parts, parts, [&](int part) {
    const auto [first, end] = even_part(std::ssize(node.free), part, parts);
    const std::span<const int> sites = std::span(node.free).subspan(first, end - first);
    std::int32_t* offers = slacks_.data() + first;
    std::int64_t read = 0;
    const std::int32_t sum = tiles_ ? tiles_->sum_offers(sites, prices, offers, read)
                                    : dense::sum_offers(costs_.matrix(), sites, prices, offers);
    if (tiles_) tiles_read += read;
    if (part == 0) sum_of_prices = sum;
  });
  // A cost takes twice as long in a tile, and skipping one takes as long as six costs.
  const std::size_t columns = tiles_ ? 6 * caps_.size() / dense::padding : caps_.size();
  const std::size_t in_tiles = 2 * dense::padding * tiles_read;
  effort.work += static_cast<double>((node.free.size() + 20) * (columns + 200) + in_tiles) / 40;
  return sum_of_prices;
}

// The loops over sites avoid branches, which the processor can't predict here.
DenseBound::Values DenseBound::price(const Node& node, Effort& effort) {
  const std::int64_t prices = sum_offers(node, effort);
  std::size_t active = 0;
  for (std::size_t k = 0; k < node.free.size(); ++k) {
    const std::int32_t slack = slacks_[k] = costs_.fixed[node.free[k]] - slacks_[k];
    places_[active] = static_cast<int>(k);
    active += static_cast<int>(slack < 0) | static_cast<int>(node.openness[k] > 0);
  }
  active_ = std::span(places_).first(active);

  std::int64_t profits = 0;
  float expected = 0;
  std::int64_t partial_slacks = 0;
  std::int64_t partial_sites = 0;
  for (const int k : active_) {
    profits += std::min(slacks_[k], 0);
    expected += node.openness[k] * static_cast<float>(slacks_[k]);
    const std::int64_t partial = node.openness[k] < 1 ? 1 : 0;
    partial_slacks += partial * slacks_[k];
    partial_sites += partial;
  }
  return {prices + profits, static_cast<double>(prices) + expected,
          static_cast<float>(partial_slacks) / static_cast<float>(partial_sites + 1)};
}

// Opening a site adds its slack to the bound.
void DenseBound::close_sites(Node& node, std::int64_t room) {
  std::size_t kept = 0;
  for (std::size_t k = 0; k < node.free.size(); ++k) {
    const std::int32_t slack = slacks_[k];
    node.free[kept] = node.free[k];
    node.openness[kept] = node.openness[k];
    slacks_[kept] = slack;
    kept += slack <= room ? 1 : 0;
  }
  node.free.resize(kept);
  node.openness.resize(kept);
}

// Closing a site takes away its profit.
void DenseBound::open_sites(Node& node, std::int64_t room) {
  for (std::size_t k = node.free.size(); k-- > 0;) {
    if (-slacks_[k] > room) node.open.push_back(node.take_free_site(k));
  }
}

void DenseBound::step(Node& node, const Values& values, std::int64_t room, float length) {
  constexpr std::int64_t whole = dense::whole_weight;
  const float common = common_share * values.mean_slack;
  std::size_t serving = 0;
  for (const int k : active_) {
    const auto before = static_cast<std::int64_t>(node.openness[k] * whole);
    const auto fall = static_cast<std::int64_t>(site_scales_[node.free[k]] *
                                                (static_cast<float>(slacks_[k]) - common));
    const std::int64_t most = slacks_[k] <= room ? whole : 0;
    const std::int64_t after = std::min(std::max<std::int64_t>(before - fall, 0), most);
    const std::int64_t weight = std::min(after + (after - before) * foresight / 4, whole);
    node.openness[k] = static_cast<float>(after) / whole;
    serving_[serving] = node.free[k];
    weights_[serving] = static_cast<std::int16_t>(weight);
    serving += weight > 0 ? 1 : 0;
  }
  const dense::PriceStep step{.sites = std::span(serving_).first(serving),
                              .weights = weights_.data(),
                              .scales = price_scales_.data(),
                              .length = static_cast<std::int16_t>(length * 0x1p16F),
                              .caps = caps_.data()};
  const int parts = parts_for(serving);
  parallel_for(parts, parts, [&](int part) {
    const auto blocks = static_cast<std::int64_t>(caps_.size() / dense::padding);
    const auto [first, end] = even_part(blocks, part, parts);
    std::int16_t* prices = node.narrow_prices.data();
    if (tiles_)
      return tiles_->move_prices(step, first * dense::padding, end * dense::padding, prices);
    dense::move_prices(costs_.matrix(), step, first * dense::padding, end * dense::padding, prices);
  });
}

int DenseBound::parts_for(std::size_t rows) const {
  constexpr std::size_t min_costs_per_thread = 200'000;
  return static_cast<int>(
      std::clamp<std::size_t>(rows * caps_.size() / min_costs_per_thread, 1, threads_));
}

}  // namespace uflab

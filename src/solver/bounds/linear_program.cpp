#include "solver/bounds/linear_program.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <tuple>

#include "solver/evaluate/parallel_for.hpp"

namespace uflab {
namespace {

constexpr int steps_per_round = 30;
constexpr int min_block_customers = 250;
constexpr int max_blocks = 32;

// A closed site joins the core once the offers pay this share of its fixed cost.
constexpr double core_share = 0.99;

// Shares of a customer's scale: how far its price moves in a step, and may rise in a round.
constexpr double price_step = 0.06;
constexpr double price_headroom = 0.06;

}  // namespace

LinearProgram::LinearProgram(const CostIndex& index, const Neighbourhood& start, int threads)
    : index_(index),
      threads_(threads),
      scale_(static_cast<double>(1 + start.cost() - index.least_service_cost()) /
             index.customers()),
      blocks_(std::bit_floor<unsigned>(
          std::clamp(index.customers() / min_block_customers, 1, max_blocks))),
      prices_(index.customers()),
      openness_(index.sites()),
      places_(index.sites()) {
  for (int k = 0; k < std::ssize(blocks_); ++k) {
    std::tie(blocks_[k].first, blocks_[k].end) =
        even_part(index.customers(), k, static_cast<int>(blocks_.size()));
  }
  for (const int site : start.open_sites()) openness_[site] = 1;
  // At the optimum the prices add up to the whole cost, so each starts with part of a fixed cost.
  std::vector<int> served(index.sites());
  for (int customer = 0; customer < index.customers(); ++customer)
    ++served[start.site_of(customer)];
  for (int customer = 0; customer < index.customers(); ++customer) {
    const int site = start.site_of(customer);
    const Cost part = index.instance().fixed_cost(site) / (2 * Cost{served[site]});
    prices_[customer] =
        static_cast<double>(std::min(start.paid(customer) + part, index.price_cap(customer)));
  }
  price_all_sites();
}

double LinearProgram::improve() {
  choose_core();
  for (int k = 0; k < steps_per_round; ++k) step();
  for (std::size_t k = 0; k < core_.size(); ++k) openness_[core_[k]] = core_openness_[k];
  price_all_sites();
  double work = 0;
  for (const Block& block : blocks_) {
    work += 4.0 * static_cast<double>(block.priced_pairs) +
            steps_per_round *
                (1.5 * static_cast<double>(block.links.size()) + 10.0 * (block.end - block.first));
  }
  return work;
}

template <typename Task>
void LinearProgram::sum_over_blocks(std::vector<double>& sums, std::size_t size, Task task) {
  parallel_for(static_cast<int>(blocks_.size()), threads_, [&](int k) {
    blocks_[k].sums.assign(size, 0);
    task(blocks_[k]);
  });
  sums.assign(size, 0);
  for (const Block& block : blocks_) {
    for (std::size_t site = 0; site < size; ++site) sums[site] += block.sums[site];
  }
}

void LinearProgram::price_all_sites() {
  sum_over_blocks(offers_, index_.sites(), [&](Block& block) { offer_to_all_sites(block); });
  value_ = std::accumulate(prices_.begin(), prices_.end(), 0.0);
  for (int site = 0; site < index_.sites(); ++site)
    value_ +=
        std::min(0.0, static_cast<double>(index_.instance().fixed_cost(site)) - offers_[site]);
}

void LinearProgram::offer_to_all_sites(Block& block) const {
  block.priced_pairs = 0;
  for (int customer = block.first; customer < block.end; ++customer) {
    const Ranking ranking = index_.ranking(customer);
    const double price = prices_[customer];
    int rank = 0;
    for (; rank < index_.sites() && static_cast<double>(ranking.costs[rank]) < price; ++rank)
      block.sums[ranking.sites[rank]] += price - static_cast<double>(ranking.costs[rank]);
    block.priced_pairs += rank;
  }
}

void LinearProgram::choose_core() {
  core_.clear();
  core_openness_.clear();
  core_offers_.clear();
  for (int site = 0; site < index_.sites(); ++site) {
    const auto fixed = static_cast<double>(index_.instance().fixed_cost(site));
    const bool in_core = openness_[site] > 0 || offers_[site] >= core_share * fixed;
    places_[site] = in_core ? static_cast<int>(core_.size()) : -1;
    if (!in_core) continue;
    core_.push_back(site);
    core_openness_.push_back(openness_[site]);
    core_offers_.push_back(offers_[site]);
  }
  sum_over_blocks(core_weights_, core_.size(), [&](Block& block) { link_to_core(block); });
}

// The steps are stable if a customer's is its weight over the number of sites that it reaches, and
// a site's is one over the sum of those weights.
void LinearProgram::link_to_core(Block& block) const {
  block.customers.clear();
  block.links.clear();
  for (int customer = block.first; customer < block.end; ++customer) {
    const Ranking ranking = index_.ranking(customer);
    const double price = prices_[customer];
    const double scale = 0.5 * (scale_ + price - static_cast<double>(ranking.costs[0]));
    const double weight = price_step * scale;
    const std::size_t first_link = block.links.size();
    auto ceiling = static_cast<double>(index_.price_cap(customer));
    int reached = 0;
    for (int rank = 0; rank < index_.sites(); ++rank) {
      const auto cost = static_cast<double>(ranking.costs[rank]);
      if (cost > price + price_headroom * scale) ceiling = std::min(ceiling, cost);
      if (cost >= ceiling) break;
      const int place = places_[ranking.sites[rank]];
      if (place < 0) continue;
      block.links.push_back({cost, place});
      if (cost > price) continue;
      block.sums[place] += weight;
      ++reached;
    }
    block.links.push_back({HUGE_VAL, 0});
    block.customers.push_back({weight / std::max(1, reached), ceiling, first_link});
  }
}

void LinearProgram::step() {
  std::swap(core_offers_, earlier_core_offers_);
  sum_over_blocks(core_offers_, core_.size(), [&](Block& block) { move_prices(block); });
  for (std::size_t k = 0; k < core_.size(); ++k) {
    const double profit = 2 * core_offers_[k] - earlier_core_offers_[k] -
                          static_cast<double>(index_.instance().fixed_cost(core_[k]));
    const double weight = core_weights_[k] + price_step * scale_;
    core_openness_[k] = std::clamp(core_openness_[k] + profit / weight, 0.0, 1.0);
  }
}

// A price moves by its step times the share of the customer that is unserved at the new price.
void LinearProgram::move_prices(Block& block) {
  const double* const openness = core_openness_.data();
  double* const offers = block.sums.data();
  double* prices = &prices_[block.first];
  for (const Customer& customer : block.customers) {
    const Link* const first = &block.links[customer.first_link];
    const Link* end = first;
    double price = *prices + customer.step;
    for (; end->cost < price; ++end)
      price = std::max(end->cost, price - customer.step * openness[end->site]);
    *prices++ = price = std::min(price, customer.ceiling);
    for (const Link* link = first; link != end; ++link) offers[link->site] += price - link->cost;
  }
}

}  // namespace uflab

#include "solver/bounds/linear_program.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <tuple>

#include "solver/evaluate/parallel_for.hpp"
#include "solver/work_model.hpp"

namespace uflab {
namespace {

constexpr int steps_per_round = 30;
constexpr int min_block_customers = 250;
constexpr int max_blocks = 32;

// A closed site joins the core once the contributions pay this share of its fixed cost.
constexpr double core_share = 0.99;

// A multiplier moves by the first share of its scale in a step, and may rise by the second in a
// round.
constexpr double dual_step = 0.06;
constexpr double core_margin = 0.06;

}  // namespace

LinearProgram::LinearProgram(const CostIndex& index, const Neighbourhood& start, int threads)
    : index_(index),
      threads_(threads),
      scale_(static_cast<double>(1 + start.cost() - index.least_service_cost()) /
             index.customers()),
      blocks_(std::bit_floor<unsigned>(
          std::clamp(index.customers() / min_block_customers, 1, max_blocks))),
      multipliers_(index.customers()),
      primal_(index.sites()),
      places_(index.sites()) {
  for (int k = 0; k < std::ssize(blocks_); ++k) {
    std::tie(blocks_[k].first, blocks_[k].end) =
        even_part(index.customers(), k, static_cast<int>(blocks_.size()));
  }
  for (const int site : start.open_sites()) primal_[site] = 1;
  // Optimal multipliers add up to the whole cost, so each starts with part of a fixed cost.
  std::vector<int> served(index.sites());
  for (int customer = 0; customer < index.customers(); ++customer)
    ++served[start.site_of(customer)];
  for (int customer = 0; customer < index.customers(); ++customer) {
    const int site = start.site_of(customer);
    const Cost part = index.instance().fixed_cost(site) / (2 * Cost{served[site]});
    multipliers_[customer] = static_cast<double>(
        std::min(start.service_cost(customer) + part, index.service_cap(customer)));
  }
  evaluate();
}

double LinearProgram::improve() {
  choose_core();
  for (int k = 0; k < steps_per_round; ++k) step();
  for (std::size_t k = 0; k < core_.size(); ++k) primal_[core_[k]] = core_primal_[k];
  evaluate();
  double work = 0;
  for (const Block& block : blocks_) {
    work +=
        work_model::program_round(static_cast<double>(block.active_pairs), steps_per_round,
                                  static_cast<double>(block.links.size()), block.end - block.first);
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

void LinearProgram::evaluate() {
  sum_over_blocks(contributions_, index_.sites(), [&](Block& block) { sum_contributions(block); });
  value_ = std::accumulate(multipliers_.begin(), multipliers_.end(), 0.0);
  for (int site = 0; site < index_.sites(); ++site)
    value_ += std::min(
        0.0, static_cast<double>(index_.instance().fixed_cost(site)) - contributions_[site]);
}

void LinearProgram::sum_contributions(Block& block) const {
  block.active_pairs = 0;
  for (int customer = block.first; customer < block.end; ++customer) {
    const Ranking ranking = index_.ranking(customer);
    const double multiplier = multipliers_[customer];
    int rank = 0;
    for (; rank < index_.sites() && static_cast<double>(ranking.costs[rank]) < multiplier; ++rank)
      block.sums[ranking.sites[rank]] += multiplier - static_cast<double>(ranking.costs[rank]);
    block.active_pairs += rank;
  }
}

void LinearProgram::choose_core() {
  core_.clear();
  core_primal_.clear();
  core_sums_.clear();
  for (int site = 0; site < index_.sites(); ++site) {
    const auto fixed = static_cast<double>(index_.instance().fixed_cost(site));
    const bool in_core = primal_[site] > 0 || contributions_[site] >= core_share * fixed;
    places_[site] = in_core ? static_cast<int>(core_.size()) : -1;
    if (!in_core) continue;
    core_.push_back(site);
    core_primal_.push_back(primal_[site]);
    core_sums_.push_back(contributions_[site]);
  }
  sum_over_blocks(core_weights_, core_.size(), [&](Block& block) { link_to_core(block); });
}

// The method converges if a customer's step size is its weight over the number of sites that it
// reaches, and a site's is one over the sum of its customers' weights.
void LinearProgram::link_to_core(Block& block) const {
  block.customers.clear();
  block.links.clear();
  for (int customer = block.first; customer < block.end; ++customer) {
    const Ranking ranking = index_.ranking(customer);
    const double multiplier = multipliers_[customer];
    const double scale = 0.5 * (scale_ + multiplier - static_cast<double>(ranking.costs[0]));
    const double weight = dual_step * scale;
    const std::size_t first_link = block.links.size();
    auto ceiling = static_cast<double>(index_.service_cap(customer));
    int reached = 0;
    for (int rank = 0; rank < index_.sites(); ++rank) {
      const auto cost = static_cast<double>(ranking.costs[rank]);
      if (cost > multiplier + core_margin * scale) ceiling = std::min(ceiling, cost);
      if (cost >= ceiling) break;
      const int place = places_[ranking.sites[rank]];
      if (place < 0) continue;
      block.links.push_back({cost, place});
      if (cost > multiplier) continue;
      block.sums[place] += weight;
      ++reached;
    }
    block.links.push_back({HUGE_VAL, 0});
    block.customers.push_back({weight / std::max(1, reached), ceiling, first_link});
  }
}

void LinearProgram::step() {
  std::swap(core_sums_, previous_core_sums_);
  sum_over_blocks(core_sums_, core_.size(), [&](Block& block) { move_multipliers(block); });
  for (std::size_t k = 0; k < core_.size(); ++k) {
    const double surplus = 2 * core_sums_[k] - previous_core_sums_[k] -
                           static_cast<double>(index_.instance().fixed_cost(core_[k]));
    const double weight = core_weights_[k] + dual_step * scale_;
    core_primal_[k] = std::clamp(core_primal_[k] + surplus / weight, 0.0, 1.0);
  }
}

// A multiplier moves by its step size times the share of the customer that is unserved afterwards.
void LinearProgram::move_multipliers(Block& block) {
  const double* const primal = core_primal_.data();
  double* const contributions = block.sums.data();
  double* multipliers = &multipliers_[block.first];
  for (const Customer& customer : block.customers) {
    const Link* const first = &block.links[customer.first_link];
    const Link* end = first;
    double multiplier = *multipliers + customer.step;
    for (; end->cost < multiplier; ++end)
      multiplier = std::max(end->cost, multiplier - customer.step * primal[end->site]);
    *multipliers++ = multiplier = std::min(multiplier, customer.ceiling);
    for (const Link* link = first; link != end; ++link)
      contributions[link->site] += multiplier - link->cost;
  }
}

}  // namespace uflab

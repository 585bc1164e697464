// The Lagrangian bound on quantized costs, with vector work on the free sites alone. The primal
// estimate and the multipliers step in turn, as in Chambolle and Pock's primal-dual method. A child
// takes both from its parent, so it needs few steps. Any multipliers give a valid bound.

#include <atomic>
#include <cmath>
#include <numeric>
#include <optional>

#include "solver/bounds/node_bound.hpp"
#include "solver/bounds/tiles.hpp"
#include "solver/evaluate/parallel_for.hpp"

namespace uflab {
namespace {

// The defaults are those of `DenseSteps::long_steps`.
struct StepRule {
  // A node's first step raises an unserved customer's multiplier by this share of its scale.
  float first_dual_step = 0.09F;
  // Later steps shrink by these factors: warm at a node with a parent, and cold at one without.
  float warm_decay = 0.96F;
  float cold_decay = 0.98F;
  // A reduced cost as large as the site's fixed cost moves its primal estimate by this much.
  float primal_step = 3;
  // After the minimum of steps, a node branches once it looks unlikely to be pruned: when its
  // estimate, plus this share of the estimate's lead over the bound, is below the incumbent.
  float optimism = 0.3F;
  int min_warm_steps = 3;
  int min_cold_steps = 30;
};

constexpr StepRule short_step_rule{.first_dual_step = 0.007F,
                                   .warm_decay = 0.99F,
                                   .cold_decay = 0.99F,
                                   .primal_step = 15,
                                   .optimism = 1,
                                   .min_warm_steps = 60,
                                   .min_cold_steps = 60};

// When all multipliers rise together, all reduced costs fall together, and far more than by any
// other change. Ignoring this share of their mean allows longer steps without oscillation.
constexpr float ignored_share_of_mean = 0.85F;
// The multipliers respond to the primal estimate extrapolated by this many quarters of its step.
constexpr int extrapolation_quarters = 3;
// The more sites are open, the fewer customers two of them share, and the longer both steps can be.
// The steps grow as the fourth root of the number of open sites, between these two numbers.
constexpr float few_open = 6;
constexpr float many_open = 20;

class DenseBound final : public NodeBound {
 public:
  DenseBound(const CostIndex& index, const Relaxation& root, const StepRule& rule, int threads)
      : index_(index), rule_(rule), threads_(threads), costs_(index, root) {
    if (costs_.caps.size() >= work_model::min_tiles_per_row * dense::padding &&
        tiles_.emplace(costs_).share_reached() > work_model::max_share_of_tiles)
      tiles_.reset();
    // A customer's scale is halfway between its own multiplier at the root and the mean of all.
    const AlignedVector<std::int16_t>& multipliers = costs_.root_multipliers;
    const auto mean = static_cast<float>(std::reduce(multipliers.begin(), multipliers.end(), 0.0) /
                                         index.customers());
    for (int column = 0; column < index.customers(); ++column) {
      const float scale = 0.5F * static_cast<float>(multipliers[column]) + 0.5F * mean;
      dual_scales_[column] = static_cast<std::int16_t>(std::max(scale, 100.0F));
    }
    float open = 0;
    for (const double value : root.primal()) open += static_cast<float>(value);
    const float growth = std::sqrt(std::sqrt(std::clamp(open, few_open, many_open) / few_open));
    rule_.first_dual_step *= growth;
    for (const std::int32_t fixed : costs_.fixed)
      primal_scales_.push_back(dense::fully_open * growth * rule_.primal_step /
                               (1 + std::max(static_cast<float>(fixed), mean)));
  }

  void start_from_root(Node& node) const override {
    node.quantized_multipliers = costs_.root_multipliers;
  }

  // The steps are so short that a node is never interrupted.
  Effort tighten(Node& node, Cost incumbent, std::int64_t max_steps,
                 const StopCheck& /*should_stop*/) override {
    const Cost base = index_.least_service_cost() + index_.fixed_cost(node.open);
    if (base >= incumbent) {
      node.subtree.bound = incumbent;
      return {};
    }
    // This is the highest bound that leaves room for a better solution.
    const std::int64_t limit = costs_.quantizer.to_units(incumbent - 1 - base);
    caps_ = costs_.caps;
    dense::cap_multipliers(costs_.matrix(), node.open, caps_.data(),
                           node.quantized_multipliers.data());

    const float decay = node.has_parent() ? rule_.warm_decay : rule_.cold_decay;
    const int min_steps = node.has_parent() ? rule_.min_warm_steps : rule_.min_cold_steps;
    Effort effort;
    std::int64_t best = 0;
    Values values;
    for (float step_size = rule_.first_dual_step;; step_size *= decay) {
      values = evaluate(node, effort);
      best = std::max(best, values.bound);
      ++effort.steps;
      if (best > limit) break;
      const std::int64_t gap = limit - values.bound;
      const double forecast =
          values.estimate + rule_.optimism * (values.estimate - static_cast<double>(best));
      const bool must_branch = effort.steps > min_steps && forecast < static_cast<double>(limit);
      if (must_branch || effort.steps > max_steps || node.free.empty()) {
        fix_closed(node, gap);
        fix_open(node, gap);
        break;
      }
      step(node, values, gap, step_size);
      fix_closed(node, gap);
    }
    node.subtree.bound = std::max(node.subtree.bound, base + costs_.quantizer.to_cost(best));
    node.estimate = static_cast<double>(base) + values.estimate * costs_.quantizer.unit();
    // Rounding has taken less than one unit from each customer's cost.
    if (costs_.quantizer.rounds() && limit - best < index_.customers()) ++node.near_ties;
    return effort;
  }

 private:
  // These are in quantized units. They leave out the base, which every solution of the node pays.
  struct Values {
    std::int64_t bound = 0;
    double estimate = 0;
    // The mean is over the active sites that aren't fully open.
    float mean_reduced_cost = 0;
  };

  int threads_for(std::size_t rows) const {
    return static_cast<int>(std::clamp<std::size_t>(
        rows * caps_.size() / work_model::min_dense_costs_per_thread, 1, threads_));
  }

  // Puts the free sites' contributions in `reduced_costs_`, and returns the sum of the multipliers.
  // It charges `effort` with the work of a whole step.
  std::int64_t sum_contributions(const Node& node, Effort& effort) {
    std::int64_t sum_of_multipliers = 0;
    std::atomic<std::int64_t> tiles_read = 0;
    const std::int16_t* multipliers = node.quantized_multipliers.data();
    const int parts = threads_for(node.free.size());
    parallel_for(parts, parts, [&](int part) {
      const auto [first, end] = even_part(std::ssize(node.free), part, parts);
      const std::span<const int> sites = std::span(node.free).subspan(first, end - first);
      std::int32_t* sums = reduced_costs_.data() + first;
      if (tiles_) tiles_read += tiles_->sum_contributions(sites, multipliers, sums);
      const std::int32_t sum = dense::sum_contributions(
          costs_.matrix(), tiles_ ? sites.first(0) : sites, multipliers, sums);
      if (part == 0) sum_of_multipliers = sum;
    });
    const std::size_t row_costs =
        tiles_ ? work_model::costs_per_tile_test * caps_.size() / dense::padding : caps_.size();
    effort.work += work_model::dense_step(node.free.size(), row_costs, dense::padding * tiles_read);
    return sum_of_multipliers;
  }

  // The loops over sites avoid branches, which the processor can't predict here.
  Values evaluate(const Node& node, Effort& effort) {
    const std::int64_t sum_of_multipliers = sum_contributions(node, effort);
    std::size_t active = 0;
    for (std::size_t k = 0; k < node.free.size(); ++k) {
      const std::int32_t reduced = costs_.fixed[node.free[k]] - reduced_costs_[k];
      reduced_costs_[k] = reduced;
      places_[active] = static_cast<int>(k);
      active += static_cast<int>(reduced < 0) | static_cast<int>(node.primal[k] > 0);
    }
    active_ = std::span(places_).first(active);

    std::int64_t negative_sum = 0;
    float weighted_sum = 0;
    std::int64_t fractional_sum = 0;
    std::int64_t fractional_sites = 0;
    for (const int k : active_) {
      negative_sum += std::min(reduced_costs_[k], 0);
      weighted_sum += node.primal[k] * static_cast<float>(reduced_costs_[k]);
      const std::int64_t fractional = node.primal[k] < 1 ? 1 : 0;
      fractional_sum += fractional * reduced_costs_[k];
      fractional_sites += fractional;
    }
    return {sum_of_multipliers + negative_sum,
            static_cast<double>(sum_of_multipliers) + weighted_sum,
            static_cast<float>(fractional_sum) / static_cast<float>(fractional_sites + 1)};
  }

  // Opening a site would add its reduced cost to the bound, so it closes if that exceeds the gap.
  void fix_closed(Node& node, std::int64_t gap) {
    std::size_t kept = 0;
    for (std::size_t k = 0; k < node.free.size(); ++k) {
      const std::int32_t reduced = reduced_costs_[k];
      node.free[kept] = node.free[k];
      node.primal[kept] = node.primal[k];
      reduced_costs_[kept] = reduced;
      kept += reduced <= gap ? 1 : 0;
    }
    node.free.resize(kept);
    node.primal.resize(kept);
  }

  // Closing a site would take its negative reduced cost out of the bound.
  void fix_open(Node& node, std::int64_t gap) {
    for (std::size_t k = node.free.size(); k-- > 0;) {
      if (-reduced_costs_[k] > gap) node.open.push_back(node.take_free_site(k));
    }
  }

  void step(Node& node, const Values& values, std::int64_t gap, float step_size) {
    constexpr std::int64_t one = dense::fully_open;
    const float ignored = ignored_share_of_mean * values.mean_reduced_cost;
    std::size_t serving = 0;
    for (const int k : active_) {
      const auto before = static_cast<std::int64_t>(node.primal[k] * one);
      const auto fall = static_cast<std::int64_t>(
          primal_scales_[node.free[k]] * (static_cast<float>(reduced_costs_[k]) - ignored));
      const std::int64_t most = reduced_costs_[k] <= gap ? one : 0;
      const std::int64_t after = std::min(std::max<std::int64_t>(before - fall, 0), most);
      const std::int64_t extrapolated =
          std::min(after + (after - before) * extrapolation_quarters / 4, one);
      node.primal[k] = static_cast<float>(after) / one;
      serving_[serving] = node.free[k];
      serving_primal_[serving] = static_cast<std::int16_t>(extrapolated);
      serving += extrapolated > 0 ? 1 : 0;
    }
    const dense::DualStep step{.sites = std::span(serving_).first(serving),
                               .primal = serving_primal_.data(),
                               .scales = dual_scales_.data(),
                               .size = static_cast<std::int16_t>(step_size * 0x1p16F),
                               .caps = caps_.data()};
    const int parts = threads_for(serving);
    parallel_for(parts, parts, [&](int part) {
      const auto blocks = static_cast<std::int64_t>(caps_.size() / dense::padding);
      const auto [first_block, end_block] = even_part(blocks, part, parts);
      const std::size_t first = first_block * dense::padding;
      const std::size_t end = end_block * dense::padding;
      std::int16_t* multipliers = node.quantized_multipliers.data();
      if (tiles_) return tiles_->move_multipliers(step, first, end, multipliers);
      dense::move_multipliers(costs_.matrix(), step, first, end, multipliers);
    });
  }

  const CostIndex& index_;
  StepRule rule_;
  int threads_;
  QuantizedCosts costs_;
  std::optional<Tiles> tiles_;
  // These scale the step of each customer's multiplier, and of each site's primal estimate.
  AlignedVector<std::int16_t> dual_scales_ = AlignedVector<std::int16_t>(costs_.caps.size());
  std::vector<float> primal_scales_;

  // No multiplier needs to exceed the customer's cost at a site that is fixed open.
  AlignedVector<std::int16_t> caps_;
  std::vector<std::int32_t> reduced_costs_ = std::vector<std::int32_t>(index_.sites());
  // A free site is active if it is partly open or has a negative reduced cost. `places_` is the
  // storage for their places among the node's free sites.
  std::span<const int> active_;
  std::vector<int> places_ = std::vector<int>(index_.sites());
  std::vector<int> serving_ = std::vector<int>(index_.sites());
  std::vector<std::int16_t> serving_primal_ = std::vector<std::int16_t>(index_.sites());
};

}  // namespace

std::unique_ptr<NodeBound> make_dense_bound(const CostIndex& index, const Relaxation& root,
                                            DenseSteps steps, int threads) {
  const StepRule rule = steps == DenseSteps::short_steps ? short_step_rule : StepRule();
  return std::make_unique<DenseBound>(index, root, rule, threads);
}

bool dense_bound_suits(const CostIndex& index, const Relaxation& root, Cost incumbent) {
  // Rounding can cost the bound one unit for each customer, so the gap must be several times that.
  constexpr double min_gap_per_customer = 8;
  const double gap = static_cast<double>(incumbent - root.bound()) / Quantizer(index, root).unit();
  return work_model::dense_bound_is_quicker(index, root.active_pairs()) &&
         gap >= min_gap_per_customer * index.customers();
}

}  // namespace uflab

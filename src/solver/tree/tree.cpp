#include "solver/tree/tree.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>
#include <utility>

namespace uflab {
namespace {

// Before it first asks whether to pause, `explore` gives the root this much work.
constexpr double unpaused_root_work = 3e8;

// The dense bound takes over from a root whose last 40 steps have closed under a tenth of its gap.
constexpr int root_steps_between_checks = 40;
constexpr Cost slow_root_gap_ratio = 10;

// Quantized costs can't separate solutions that nearly tie, of which there may be very many. After
// this many near ties on its path, a node goes over to the exact lists.
constexpr int max_near_ties = 10;

}  // namespace

std::vector<int> cheapest_sites(const Instance& instance) {
  std::vector<int> sites(instance.customers());
  for (int site = 1; site < instance.sites(); ++site) {
    for (int customer = 0; customer < instance.customers(); ++customer) {
      if (instance.service_cost(site, customer) < instance.service_cost(sites[customer], customer))
        sites[customer] = site;
    }
  }
  std::ranges::sort(sites);
  sites.erase(std::unique(sites.begin(), sites.end()), sites.end());
  if (count_limits(instance).allow(sites.size())) return sites;
  sites.resize(instance.sites());
  std::iota(sites.begin(), sites.end(), 0);
  std::ranges::stable_sort(sites, {}, [&](int site) { return instance.fixed_cost(site); });
  sites.resize(instance.max_count());
  std::ranges::sort(sites);
  return sites;
}

Tree::Tree(const CostIndex& index, const TreeSettings& settings)
    : index_(index),
      settings_(settings),
      evaluator_(index),
      brancher_(index.sites(), settings.branching),
      root_(index),
      list_bound_(make_list_bound(index, root_)) {}

Explored Tree::explore(const Subtree& subtree, Cost incumbent, const StopCheck& should_pause) {
  start(subtree);
  const StopCheck never = [] { return false; };
  for (double work = 0; !is_exhausted();) {
    const bool may_pause = root_solved_ || work >= unpaused_root_work;
    work += advance(incumbent, root_solved_ ? should_pause : never).work;
    if (may_pause && should_pause()) break;
  }
  for (Node& node : waiting_) progress_.open.push_back(std::move(node.subtree));
  waiting_.clear();
  return std::move(progress_);
}

void Tree::adopt_root(const Root& root, Cost incumbent, int threads) {
  root_.start_near(root.multipliers);
  root_.set_primal(root.primal);
  root_solved_ = true;
  incumbent_ = incumbent;
  dense_bound_.reset();
  if (prefers_dense())
    dense_bound_ = make_dense_bound(index_, root_, DenseSteps::short_steps, threads);
}

void Tree::start(const Subtree& subtree) {
  Node node;
  node.subtree = subtree;
  std::vector<bool> is_fixed(index_.sites());
  for (const std::int32_t decision : subtree.fixed) {
    const int site = std::max(decision, ~decision);
    if (site >= index_.sites() || is_fixed[site])
      throw std::invalid_argument("a subtree doesn't fit the instance");
    is_fixed[site] = true;
    if (decision >= 0) node.open.push_back(site);
  }
  for (int site = 0; site < index_.sites(); ++site) {
    if (!is_fixed[site]) node.free.push_back(site);
  }
  waiting_.clear();
  waiting_.push_back(std::move(node));
  incumbent_ = index_.forbidden_cost();
  progress_ = {};
}

Cost Tree::bound() const {
  Cost least = infinite_cost;
  for (const Node& node : waiting_) least = std::min(least, node.subtree.bound);
  return least;
}

double Tree::share_left() const {
  double share = 0;
  for (const Node& node : waiting_) share += node.subtree.share;
  return share;
}

Effort Tree::advance(Cost incumbent, const StopCheck& should_pause) {
  incumbent_ = std::min(incumbent_, incumbent);
  // The steps need a cost to aim at.
  if (incumbent == infinite_cost && progress_.best_sites.empty())
    try_solution(cheapest_sites(index_.instance()));
  Node& node = waiting_.back();
  Effort effort;
  if (node.subtree.bound < incumbent_) {
    if (!root_solved_) return step_root(should_pause);
    if (!node.has_parent()) {
      for (const int site : node.free)
        node.primal.push_back(static_cast<float>(root_.primal()[site]));
    }
    NodeBound& method = bound_for(node);
    if (std::exchange(node.bounded_by, &method) != &method) method.start_from_root(node);
    const double before = node.estimate;
    effort = method.tighten(node, incumbent_, settings_.node_steps, should_pause);
    if (node.has_parent())
      brancher_.learn(node, std::min(node.estimate, static_cast<double>(incumbent_)) - before);
  }
  ++progress_.nodes;
  if (node.subtree.bound < incumbent_) round(node);
  if (node.subtree.bound < incumbent_ && !node.free.empty()) {
    branch();
  } else {
    waiting_.pop_back();
  }
  return effort;
}

Effort Tree::step_root(const StopCheck& should_pause) {
  if (root_steps_ == 0) {
    root_.start_by_dual_ascent(incumbent_, should_pause);
  } else {
    root_.step(incumbent_);
  }
  Cost& bound = waiting_.back().subtree.bound;
  bound = std::max(bound, root_.bound());

  root_solved_ = ++root_steps_ > settings_.root_steps || root_.has_stalled();
  if (root_steps_ % root_steps_between_checks == 0) {
    const Cost gain = root_.bound() - std::exchange(earlier_root_bound_, root_.bound());
    if (gain < (incumbent_ - root_.bound()) / slow_root_gap_ratio && prefers_dense())
      root_solved_ = true;
  }
  if (root_solved_ && prefers_dense())
    dense_bound_ = make_dense_bound(index_, root_, DenseSteps::long_steps, 1);
  return {1, root_.step_work()};
}

bool Tree::prefers_dense() const {
  if (index_.customers() > max_dense_customers || index_.has_count()) return false;
  if (settings_.bounding != Bounding::quickest) return settings_.bounding == Bounding::dense;
  return dense_bound_suits(index_, root_, incumbent_);
}

NodeBound& Tree::bound_for(const Node& node) {
  return dense_bound_ && node.near_ties < max_near_ties ? *dense_bound_ : *list_bound_;
}

// Rounds a primal estimate that is nearly integral. At a leaf, that gives the only solution.
void Tree::round(const Node& node) {
  float distance = 0;
  for (const float primal : node.primal) distance += std::min(primal, 1 - primal);
  if (distance > 1) return;
  std::vector<int> sites = node.open;
  for (std::size_t place = 0; place < node.free.size(); ++place) {
    if (node.primal[place] > 0.5F) sites.push_back(node.free[place]);
  }
  try_solution(std::move(sites));
}

void Tree::try_solution(std::vector<int> sites) {
  const Cost cost = evaluator_.cost(sites);
  if (cost >= incumbent_) return;
  std::ranges::sort(sites);
  incumbent_ = progress_.best_cost = cost;
  progress_.best_sites = std::move(sites);
}

// The last node becomes its child with a site closed, and the child with it open goes on top.
void Tree::branch() {
  // Gains are divided by the distance, so a tiny one would turn chance into a huge pseudo-cost.
  constexpr float min_distance = 0.01F;
  Node& closed = waiting_.back();
  const Brancher::Choice choice = brancher_.choose(closed);
  const float primal = closed.primal[choice.place];
  const int site = closed.take_free_site(choice.place);
  closed.subtree.fixed.push_back(~site);
  closed.branch_distance = min_distance + primal;

  Node opened = closed;
  opened.subtree.fixed.back() = site;
  opened.open.push_back(site);
  opened.branch_distance = min_distance + 1 - primal;
  opened.subtree.share *= choice.open_share;
  closed.subtree.share -= opened.subtree.share;
  waiting_.push_back(std::move(opened));
}

}  // namespace uflab

#include "solver/tree/tree.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace uflab {
namespace {

// Before it first asks whether to pause, `explore` gives the root this much work.
constexpr double unpaused_root_work = 3e8;

// The dense bound takes over from a root whose last steps have closed little of its gap.
constexpr int root_steps_between_checks = 40;
constexpr Cost slow_root_gap_ratio = 10;

// Rounded costs can't separate solutions that nearly tie, of which there may be very many. After
// this many signs of that, a node's descendants use the exact lists.
constexpr int max_close_calls = 10;

double list_step_work(const CostIndex& index, const Relaxation& relaxation) {
  return 1.2 * static_cast<double>(relaxation.priced_pairs()) + 20.0 * index.customers() +
         5.0 * index.sites();
}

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
  return sites;
}

Tree::Tree(const CostIndex& index, const TreeSettings& settings)
    : index_(index),
      settings_(settings),
      evaluator_(index),
      brancher_(index.sites(), settings.branching),
      root_(index),
      lists_(index) {}

Explored Tree::explore(const Subtree& subtree, Cost incumbent, const Pause& should_pause) {
  start(subtree);
  const Pause never = [] { return false; };
  for (double work = 0; !rooted_ && !is_exhausted() && work < unpaused_root_work;)
    work += advance(incumbent, never).work;
  while (!is_exhausted()) {
    advance(incumbent, rooted_ ? should_pause : never);
    if (should_pause()) break;
  }
  for (Node& node : waiting_) progress_.open.push_back(std::move(node.subtree));
  waiting_.clear();
  return std::move(progress_);
}

Cost Tree::adopt_root(const std::vector<double>& prices, const std::vector<double>& openness,
                      Cost incumbent, int threads) {
  root_.start(root_.nearest_prices(prices), std::vector(index_.sites(), Fix::free));
  root_.set_openness(openness);
  rooted_ = true;
  incumbent_ = incumbent;
  dense_.reset();
  if (prefers_dense()) dense_.emplace(index_, root_, fine_pace, threads);
  return root_.bound();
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
  incumbent_ = infinite_cost;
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

Effort Tree::advance(Cost incumbent, const Pause& should_pause) {
  incumbent_ = std::min(incumbent_, incumbent);
  // The steps need a cost to aim at.
  if (incumbent_ == infinite_cost) try_solution(cheapest_sites(index_.instance()));
  last_relaxation_ = nullptr;
  Node& node = waiting_.back();
  Effort effort;
  if (node.subtree.bound < incumbent_) {
    if (!rooted_) return step_root(should_pause);
    give_prices(node);
    const double before = node.estimate;
    effort = node.prices.empty() ? dense_->tighten(node, incumbent_, settings_.node_steps)
                                 : tighten_by_lists(node, settings_.node_steps, should_pause);
    if (node.moved > 0)
      brancher_.learn(node, std::min(node.estimate, static_cast<double>(incumbent_)) - before);
  }
  ++progress_.nodes;
  if (node.subtree.bound < incumbent_) round(node);
  if (node.subtree.bound < incumbent_ && !node.free.empty()) {
    branch();
  } else {
    waiting_.pop_back();
    last_relaxation_ = nullptr;
  }
  return effort;
}

Effort Tree::step_root(const Pause& should_pause) {
  if (root_steps_ == 0) {
    root_.start(root_.ascend(should_pause), std::vector(index_.sites(), Fix::free));
  } else {
    root_.step(incumbent_);
  }
  Cost& bound = waiting_.back().subtree.bound;
  bound = std::max(bound, root_.bound());
  last_relaxation_ = &root_;

  rooted_ = ++root_steps_ > settings_.root_steps || root_.has_stalled();
  if (root_steps_ % root_steps_between_checks == 0) {
    const Cost gain = root_.bound() - std::exchange(earlier_root_bound_, root_.bound());
    if (gain < (incumbent_ - root_.bound()) / slow_root_gap_ratio && prefers_dense())
      rooted_ = true;
  }
  if (rooted_ && prefers_dense()) dense_.emplace(index_, root_);
  return {1, list_step_work(index_, root_)};
}

bool Tree::prefers_dense() const {
  if (index_.customers() > NarrowCosts::max_customers) return false;
  if (settings_.bounding != Bounding::quickest) return settings_.bounding == Bounding::dense;
  return DenseBound::suits(index_, root_, incumbent_);
}

void Tree::give_prices(Node& node) const {
  if (node.moved == 0) {
    for (const int site : node.free)
      node.openness.push_back(static_cast<float>(root_.openness(site)));
    if (dense_) node.narrow_prices = dense_->root_prices();
  }
  if (node.prices.empty() && (!dense_ || node.close_calls >= max_close_calls))
    node.prices = root_.prices();
}

Effort Tree::tighten_by_lists(Node& node, std::int64_t max_steps, const Pause& should_pause) {
  std::vector fixes(index_.sites(), Fix::closed);
  for (const int site : node.open) fixes[site] = Fix::open;
  for (const int site : node.free) fixes[site] = Fix::free;
  lists_.start(node.prices, fixes);
  std::int64_t steps = 0;
  for (; steps < max_steps && lists_.bound() < incumbent_; ++steps) {
    if (lists_.has_stalled() || should_pause()) break;
    lists_.step(incumbent_);
  }
  node.subtree.bound = std::max(node.subtree.bound, lists_.bound());
  node.estimate = static_cast<double>(node.subtree.bound);
  node.prices = lists_.prices();
  for (std::size_t place = node.free.size(); place-- > 0;) {
    const int site = node.free[place];
    node.openness[place] = static_cast<float>(lists_.openness(site));
    if (lists_.bound_against(site) < incumbent_) continue;
    node.take_free_site(place);
    if (lists_.opens(site)) node.open.push_back(site);
  }
  last_relaxation_ = &lists_;
  return {steps + 1, static_cast<double>(steps + 1) * list_step_work(index_, lists_)};
}

// Tries the nearest solution if the openness is nearly whole. At a leaf that is its only solution.
void Tree::round(const Node& node) {
  float distance = 0;
  for (const float openness : node.openness) distance += std::min(openness, 1 - openness);
  if (distance > 1) return;
  std::vector<int> sites = node.open;
  for (std::size_t place = 0; place < node.free.size(); ++place) {
    if (node.openness[place] > 0.5F) sites.push_back(node.free[place]);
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
  // No decision counts as less, so that a gain by chance can't pass for a huge pseudo-cost.
  constexpr float least_move = 0.01F;
  Node& closed = waiting_.back();
  const Brancher::Choice choice = brancher_.choose(closed);
  const float openness = closed.openness[choice.place];
  const int site = closed.take_free_site(choice.place);
  closed.subtree.fixed.push_back(~site);
  closed.moved = least_move + openness;

  Node opened = closed;
  opened.subtree.fixed.back() = site;
  opened.open.push_back(site);
  opened.moved = least_move + 1 - openness;
  opened.subtree.share *= choice.open_share;
  closed.subtree.share -= opened.subtree.share;
  waiting_.push_back(std::move(opened));
}

}  // namespace uflab

#include "harness/proof/frontier.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "support/error.hpp"

namespace uflab {
namespace {

// A killed job loses about this much work on each thread. Tasks are longer in a large job, so that
// rank 0 can keep up with their answers.
double task_seconds(int threads) { return std::max(0.5, 2e-3 * threads); }

// While subtrees are scarce, tasks come back soon, so that idle threads get their pieces.
constexpr double scarce_task_seconds = 0.02;

// Splitting the weakest subtree raises the bound, but makes many more. Beyond this number, those
// that are nearly closed are finished first.
std::size_t roomy_size(int threads) { return 500 + std::size_t{8} * threads; }

// A plain loop checks each solution, independently of the kernels that found it.
Cost cost_of(const Instance& instance, const std::vector<std::int32_t>& open_sites) {
  Cost total = 0;
  std::vector<Cost> cheapest(instance.customers(), infinite_cost);
  for (const int site : open_sites) {
    total += instance.fixed_cost(site);
    for (int customer = 0; customer < instance.customers(); ++customer)
      cheapest[customer] = std::min(cheapest[customer], instance.service_cost(site, customer));
  }
  return std::accumulate(cheapest.begin(), cheapest.end(), total);
}

}  // namespace

Frontier::Frontier(const Instance& instance, ProofRow state, Settings settings)
    : instance_(instance),
      settings_(settings),
      totals_(std::move(state)),
      search_seconds_given_(totals_.search_seconds) {
  std::vector<SubtreeRow> subtrees = std::exchange(totals_.subtrees, {});
  if (totals_.open_sites.empty()) {
    // With this solution, there is an answer however early the job stops.
    totals_.open_sites = cheapest_sites(instance);
    subtrees = {SubtreeRow()};
  }
  const auto is_site = [&](int site) { return site >= 0 && site < instance.sites(); };
  if (!std::ranges::all_of(totals_.open_sites, is_site))
    throw InputError("the stored proof has a site that the instance lacks");
  const Cost cost = cost_of(instance, totals_.open_sites);
  // Another release may scale the costs differently. A subtree's bound is then void, but the
  // decisions that define it still hold.
  const bool same_grid = std::exchange(totals_.grid_cost, cost) == cost;
  for (SubtreeRow& subtree : subtrees) {
    if (!same_grid) subtree.bound = 0;
    add(std::move(subtree));
  }
}

void Frontier::add(SubtreeRow subtree) {
  if (const Cost bound = subtree.bound; bound < totals_.grid_cost)
    waiting_.emplace(bound, std::move(subtree));
}

// Searches get a first allowance that grows with the instance, and then a fiftieth of the tree's
// time. Returns the length of the next one if it is due; each is longer than the last.
std::optional<double> Frontier::search_due() const {
  const double start = 0.2 + 2e-7 * instance_.sites() * instance_.customers();
  const double allowed = start + 0.02 * (totals_.cpu_seconds - totals_.search_seconds);
  const double seconds = std::clamp(search_seconds_given_ / 4, start / 2, 10 * start);
  if (!settings_.searches || search_seconds_given_ + 0.99 * seconds > allowed) return std::nullopt;
  return seconds;
}

ProofTask Frontier::take_subtrees() {
  const std::size_t threads = settings_.threads;
  const bool scarce = waiting_.size() < 8 * threads && threads > 1;
  ProofTask task{{}, totals_.grid_cost, task_seconds(settings_.threads)};
  // The first tasks are short too, so that progress shows at once.
  task.seconds = scarce ? scarce_task_seconds : std::min(task.seconds, totals_.cpu_seconds / 4);
  const auto take = [&](auto place) {
    task.subtrees.push_back(std::move(waiting_.extract(place).mapped()));
  };
  const std::size_t fair_share = std::clamp<std::size_t>(waiting_.size() / (4 * threads), 1, 64);
  while (waiting_.size() > roomy_size(settings_.threads) && task.subtrees.size() < fair_share)
    take(std::prev(waiting_.end()));
  // A task takes few of the weakest subtrees, because those that wait behind a large one are kept
  // from the other threads.
  for (std::size_t count = (fair_share + 3) / 4; count > 0; --count) take(waiting_.begin());
  return task;
}

std::optional<ProofTask> Frontier::next_task() {
  if (is_finished() || std::ssize(handed_out_) >= settings_.threads) return std::nullopt;
  ProofTask task;
  if (const std::optional<double> seconds = search_due()) {
    search_seconds_given_ += *seconds;
    task = {{}, totals_.grid_cost, *seconds, std::llround(1e3 * search_seconds_given_)};
  } else if (waiting_.empty() || (settings_.searches && totals_.search_seconds == 0)) {
    // Without a good solution, the tree would only grow.
    return std::nullopt;
  } else {
    task = take_subtrees();
  }
  task.tree = settings_.tree;
  task.number = next_number_++;
  return handed_out_[task.number] = task;
}

void Frontier::take_in(ProofAnswer answer, double seconds) {
  if (is_finished()) return;
  if (handed_out_.at(answer.task).subtrees.empty())
    totals_.search_seconds += answer.cpu_seconds + 1e-9;
  handed_out_.erase(answer.task);
  totals_.nodes += answer.nodes;
  totals_.cpu_seconds += answer.cpu_seconds;
  const Cost cost =
      answer.best_sites.empty() ? infinite_cost : cost_of(instance_, answer.best_sites);
  if (cost < totals_.grid_cost) {
    totals_.grid_cost = cost;
    totals_.open_sites = std::move(answer.best_sites);
    totals_.best_node = totals_.nodes;
    totals_.best_seconds = seconds;
    totals_.best_cpu_seconds = totals_.cpu_seconds;
    waiting_.erase(waiting_.lower_bound(cost), waiting_.end());
  }
  for (SubtreeRow& subtree : answer.open) add(std::move(subtree));
  if (answer.lower_bound >= totals_.grid_cost) {
    waiting_.clear();
    handed_out_.clear();
  }
}

template <typename Visit>
void Frontier::for_each_open(Visit visit) const {
  for (const auto& [bound, subtree] : waiting_) visit(subtree);
  for (const auto& [number, task] : handed_out_) {
    for (const SubtreeRow& subtree : task.subtrees) visit(subtree);
  }
}

std::int64_t Frontier::open_count() const {
  std::int64_t count = std::ssize(waiting_);
  for (const auto& [number, task] : handed_out_) count += std::ssize(task.subtrees);
  return count;
}

Cost Frontier::bound() const {
  Cost least = totals_.grid_cost;
  for_each_open([&](const SubtreeRow& subtree) { least = std::min(least, subtree.bound); });
  return least;
}

double Frontier::share_left() const {
  double share = 0;
  for_each_open([&](const SubtreeRow& subtree) { share += subtree.share; });
  return std::min(share, 1.0);
}

ProofRow Frontier::state() const {
  ProofRow state = totals_;
  for_each_open([&](const SubtreeRow& subtree) { state.subtrees.push_back(subtree); });
  return state;
}

}  // namespace uflab

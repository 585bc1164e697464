#include "harness/tune/race.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

#include <fmt/format.h>

#include "results/report/numbers.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

constexpr int thinning = 3;
constexpr std::size_t most_stages = 3;
// A setting is never dropped on the evidence of fewer runs than this.
constexpr std::int64_t fewest_runs = 4;
constexpr std::size_t finalists = 5;

std::int64_t divide_up(std::int64_t count, std::int64_t by) { return (count + by - 1) / by; }

std::int64_t runs_in(const Sample& sample) {
  return std::ssize(sample.instances) * (sample.end - sample.first);
}

// Each stage has fewer replications than the next. Below one, it has fewer instances instead.
std::vector<Sample> plan_stages(const Sample& full, const Plan& plan) {
  std::vector<Sample> stages{full};
  while (stages.size() < most_stages) {
    Sample smaller = stages.front();
    if (smaller.end > 1) {
      smaller.end = static_cast<int>(divide_up(smaller.end, thinning));
    } else {
      // This order is as good as random, so the few instances that stay aren't all the smallest.
      std::ranges::sort(smaller.instances, {},
                        [&](int instance) { return plan.instances[instance].fingerprint; });
      smaller.instances.resize(divide_up(std::ssize(smaller.instances), thinning));
    }
    if (runs_in(smaller) < fewest_runs) break;
    stages.insert(stages.begin(), smaller);
  }
  return stages;
}

}  // namespace

std::string score_text(const Score& score) {
  std::string bad = counted(score.bad_runs, "failed or infeasible run");
  if (std::isinf(score.gap)) return bad;
  return fmt::format("a mean gap of {}%{}", gap_text(score.gap),
                     score.bad_runs > 0 ? " and " + bad : "");
}

Race::Race(RunSupply& supply, const Space& space, const Sample& full)
    : supply_(supply),
      space_(space),
      stages_(plan_stages(full, supply.plan())),
      baseline_(space.baseline()),
      references_(supply.plan().targets) {
  run_and_score({baseline_.row}, full);
}

void Race::add(const std::vector<Point>& points) {
  for (const Point& point : points) {
    history_.points.push_back(point);
    candidates_.push_back(space_.at(point));
  }
  order_.resize(candidates_.size());
  std::iota(order_.begin(), order_.end(), 0);
  std::span<int> contenders = order_;
  for (const Sample& stage : stages_) {
    std::vector<AlgorithmRow> rows;
    for (const int number : contenders) rows.push_back(candidates_[number].row);
    const std::vector<Score> scores = run_and_score(rows, stage);
    std::vector<Score> by_number(candidates_.size());
    for (std::size_t k = 0; k < scores.size(); ++k) by_number[contenders[k]] = scores[k];
    std::ranges::stable_sort(
        contenders, [&](int left, int right) { return by_number[left] < by_number[right]; });
    contenders = contenders.first(divide_up(std::ssize(contenders), thinning));
  }
  history_.places.resize(order_.size());
  for (int place = 0; place < std::ssize(order_); ++place) history_.places[order_[place]] = place;

  const auto has_a_run = [&](const Candidate& candidate) {
    return std::ranges::any_of(stages_[0].instances, [&](int instance) {
      return supply_.find(candidate.row.label, instance, 0) != nullptr;
    });
  };
  if (!has_a_run(baseline_) && std::ranges::none_of(candidates_, has_a_run)) {
    throw std::runtime_error(fmt::format("{} fails with every setting so far, so it can't be tuned",
                                         in_quotes(space_.table().label)));
  }
}

std::string Race::standing() const {
  return fmt::format("the best has {}, and the {} {}",
                     score_text(score(candidates_[order_[0]].row.label, stages_.back())),
                     space_.baseline_name(),
                     score_text(score(baseline_.row.label, stages_.back())));
}

Race::Outcome Race::finish(const Sample& fresh) {
  // The baseline comes first, so that it wins a tie.
  std::vector<const Candidate*> best{&baseline_};
  for (const int number : std::span(order_).first(std::min(finalists, order_.size()))) {
    if (candidates_[number].row.label != baseline_.row.label) best.push_back(&candidates_[number]);
  }
  std::vector<AlgorithmRow> rows;
  rows.reserve(best.size());
  for (const Candidate* candidate : best) rows.push_back(candidate->row);
  const std::vector<Score> scores = run_and_score(rows, fresh);
  const auto winner = std::min_element(scores.begin(), scores.end());
  const bool has_references = std::ranges::none_of(
      fresh.instances, [&](int instance) { return std::isnan(supply_.plan().targets[instance]); });
  return {*best[winner - scores.begin()], *winner, scores[0], has_references};
}

std::vector<Score> Race::run_and_score(const std::vector<AlgorithmRow>& algorithms,
                                       const Sample& sample) {
  supply_.require(algorithms, sample);
  fix_references(algorithms, sample);
  std::vector<Score> scores;
  scores.reserve(algorithms.size());
  for (const AlgorithmRow& algorithm : algorithms) scores.push_back(score(algorithm.label, sample));
  return scores;
}

// An instance without a reference gets the best of its first runs. The best of all the stored runs
// would depend on how far an earlier job had got.
void Race::fix_references(const std::vector<AlgorithmRow>& algorithms, const Sample& sample) {
  for (const int instance : sample.instances) {
    double& reference = references_[instance];
    if (std::isfinite(reference)) continue;
    for (const AlgorithmRow& algorithm : algorithms) {
      for (int replication = sample.first; replication < sample.end; ++replication) {
        if (const RunRow* run = supply_.find(algorithm.label, instance, replication))
          reference = std::fmin(reference, run->cost);
      }
    }
  }
}

Score Race::score(const std::string& label, const Sample& sample) const {
  Score score;
  for (const int instance : sample.instances) {
    const double reference = references_[instance];
    for (int replication = sample.first; replication < sample.end; ++replication) {
      const RunRow* run = supply_.find(label, instance, replication);
      if (run == nullptr || std::isinf(run->cost)) {
        ++score.bad_runs;
        continue;
      }
      // Above a reference of 0 every gap would be infinite.
      score.gap += reference > 0 ? gap_percent(run->cost, reference) : run->cost;
      if (run->evaluations_known != 0)
        score.evaluations_to_best += static_cast<double>(run->best_evaluation);
    }
  }
  const auto good_runs = static_cast<double>(runs_in(sample) - score.bad_runs);
  if (good_runs == 0) return {score.bad_runs, HUGE_VAL, HUGE_VAL};
  // Optima that differ in their last bits must tie.
  constexpr double steps = 1e10;
  return {score.bad_runs, std::round(score.gap / good_runs * steps) / steps + 0.0,
          score.evaluations_to_best / good_runs};
}

}  // namespace uflab

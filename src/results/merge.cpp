#include "results/merge.hpp"

#include <algorithm>
#include <cmath>

#include "support/strings.hpp"

namespace uflab {
namespace {

constexpr int no_row = -1;

const std::string& key_of(const InstanceRow& row) { return row.name; }
const std::string& key_of(const AlgorithmRow& row) { return row.label; }

void combine(AlgorithmRow& /*kept*/, const AlgorithmRow& /*same*/) {}

void combine(InstanceRow& kept, const InstanceRow& same) {
  if (std::isnan(kept.preparation_seconds)) kept.preparation_seconds = same.preparation_seconds;
  const bool better = same.reference < kept.reference ||
                      (same.reference == kept.reference && same.reference_kind == "optimal");
  if (kept.reference_kind == "none" || better) {
    kept.reference = same.reference;
    kept.reference_kind = same.reference_kind;
  }
}

std::vector<bool> rows_with_runs(const Results& results, std::size_t rows,
                                 std::int32_t RunRow::*column) {
  std::vector<bool> has_runs(rows);
  for (const RunRow& run : results.records.runs) has_runs[run.*column] = true;
  return has_runs;
}

}  // namespace

// Each row's merged namesake, or `no_row`.
template <typename Row>
std::vector<int> Merger::match(const Index& index, const std::vector<Row>& merged,
                               const std::vector<Row>& more, const std::vector<bool>& has_runs) {
  std::vector<int> numbers(more.size(), no_row);
  for (std::size_t row = 0; row < more.size(); ++row) {
    const auto found = index.numbers.find(key_of(more[row]));
    if (found == index.numbers.end()) continue;
    numbers[row] = found->second;
    if (!has_runs[row] || !index.has_runs[found->second]) continue;
    const std::string changed = difference(merged[found->second], more[row]);
    if (!changed.empty()) throw Conflict(changed);
  }
  return numbers;
}

// Where namesakes differ, the one with runs stays, and the later one if neither has any.
template <typename Row>
void Merger::adopt(Index& index, std::vector<Row>& merged, const std::vector<Row>& more,
                   const std::vector<bool>& has_runs, std::vector<int>& numbers) {
  for (std::size_t row = 0; row < more.size(); ++row) {
    int& number = numbers[row];
    if (number == no_row) {
      number = index.numbers[key_of(more[row])] = static_cast<int>(merged.size());
      merged.push_back(more[row]);
      index.has_runs.push_back(false);
    } else if (difference(merged[number], more[row]).empty()) {
      combine(merged[number], more[row]);
    } else if (!index.has_runs[number]) {
      merged[number] = more[row];
    }
    if (has_runs[row]) index.has_runs[number] = true;
  }
}

std::int64_t Merger::find_run(const RunRow& run) const {
  const auto cell = runs_.find({run.instance, run.algorithm, run.seed});
  return cell == runs_.end() || run.replication >= std::ssize(cell->second)
             ? no_row
             : cell->second[run.replication];
}

void Merger::check_runs(const Results& more, const std::vector<int>& instances,
                        const std::vector<int>& algorithms) const {
  for (RunRow run : more.records.runs) {
    run.instance = instances[run.instance];
    run.algorithm = algorithms[run.algorithm];
    const std::int64_t row = find_run(run);
    if (row == no_row) continue;
    const RunRow& kept = merged_.records.runs[row];
    const bool same =
        kept.cost == run.cost && kept.best_evaluation == run.best_evaluation &&
        std::ranges::equal(merged_.records.open_sites(kept), more.records.open_sites(run));
    if (same || !is_repeatable(merged_.algorithms[run.algorithm])) continue;
    throw Conflict(
        "replication {} of {} on {} with seed {} has two different results, with the costs {} and "
        "{}",
        run.replication, in_quotes(merged_.algorithms[run.algorithm].label),
        in_quotes(merged_.instances[run.instance].name), run.seed, kept.cost, run.cost);
  }
}

int Merger::adopt_job(const JobRow& job) {
  const auto [entry, added] = jobs_.emplace(job.id, static_cast<int>(merged_.jobs.size()));
  if (added) merged_.jobs.push_back(job);
  JobRow& kept = merged_.jobs[entry->second];
  kept.seconds = std::max(kept.seconds, job.seconds);
  return entry->second;
}

// The latest job says what is wanted now.
void Merger::adopt_plan(const PlanRow& planned) {
  PlanRow& kept =
      plan_.emplace(Cell{planned.instance, planned.algorithm, planned.seed}, planned).first->second;
  if (merged_.jobs[kept.job].id < merged_.jobs[planned.job].id) kept = planned;
}

void Merger::add(const Results& more) {
  const auto instance_runs = rows_with_runs(more, more.instances.size(), &RunRow::instance);
  const auto algorithm_runs = rows_with_runs(more, more.algorithms.size(), &RunRow::algorithm);
  std::vector<int> instances = match(instances_, merged_.instances, more.instances, instance_runs);
  std::vector<int> algorithms =
      match(algorithms_, merged_.algorithms, more.algorithms, algorithm_runs);
  check_runs(more, instances, algorithms);

  adopt(instances_, merged_.instances, more.instances, instance_runs, instances);
  adopt(algorithms_, merged_.algorithms, more.algorithms, algorithm_runs, algorithms);
  std::vector<int> jobs;
  jobs.reserve(more.jobs.size());
  for (const JobRow& job : more.jobs) jobs.push_back(adopt_job(job));
  const auto renumbered = [&](auto row) {
    row.instance = instances[row.instance];
    row.algorithm = algorithms[row.algorithm];
    row.job = jobs[row.job];
    return row;
  };
  for (const PlanRow& planned : more.plan) adopt_plan(renumbered(planned));
  for (const RunRow& original : more.records.runs) {
    const RunRow run = renumbered(original);
    std::vector<std::int32_t>& rows = runs_[{run.instance, run.algorithm, run.seed}];
    if (run.replication >= std::ssize(rows)) rows.resize(run.replication + std::size_t{1}, no_row);
    if (rows[run.replication] != no_row) continue;
    rows[run.replication] = static_cast<std::int32_t>(merged_.records.runs.size());
    merged_.records.add(run, more.records.trace(run), more.records.open_sites(run));
  }
}

Results Merger::finish() && {
  const Records unsorted = std::exchange(merged_.records, {});
  merged_.records.runs.reserve(unsorted.runs.size());
  merged_.records.traces.reserve(unsorted.traces.size());
  merged_.records.sites.reserve(unsorted.sites.size());
  for (const auto& [cell, rows] : runs_) {
    for (const std::int32_t row : rows) {
      if (row == no_row) continue;
      const RunRow& run = unsorted.runs[row];
      merged_.records.add(run, unsorted.trace(run), unsorted.open_sites(run));
      // A best-known value that a run has beaten stays, so that reports can say so.
      InstanceRow& instance = merged_.instances[run.instance];
      if (run.proven_optimal != 0 &&
          (instance.reference_kind == "none" || instance.reference == run.cost)) {
        instance.reference = run.cost;
        instance.reference_kind = "optimal";
      }
    }
  }
  for (const auto& [cell, planned] : plan_) merged_.plan.push_back(planned);
  return std::move(merged_);
}

}  // namespace uflab

#include "results/store/merge.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "results/store/matching.hpp"
#include "results/store/proofs.hpp"
#include "results/store/reference_cost.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

template <typename Row>
std::tuple<std::int32_t, std::int32_t, std::int64_t> cell_of(const Row& row) {
  return {row.instance, row.algorithm, row.seed};
}

// Whether `other` stopped early at a target, and `run` repeats it with a lower target or none.
bool continues(const RunRow& run, const RunRow& other, const InstanceRow& instance) {
  return stopped_at_target(other, instance.tolerance) && !(run.target >= other.target);
}

}  // namespace

void combine(InstanceRow& kept, const InstanceRow& same, bool is_newer) {
  if (same.fingerprint.empty()) return;
  if (kept.fingerprint.empty()) {
    const std::string name = kept.name;
    kept = same;
    kept.name = name;
    return;
  }
  if (std::isnan(kept.preparation_seconds)) kept.preparation_seconds = same.preparation_seconds;
  kept.tolerance = std::max(kept.tolerance, same.tolerance);
  if (is_newer)
    std::tie(kept.path, kept.reading, kept.notices) =
        std::tie(same.path, same.reading, same.notices);
  if (std::abs(same.reference - kept.reference) <= kept.tolerance) {
    if (same.reference_kind == "optimal") kept.reference_kind = "optimal";
  } else if (kept.reference_kind == "none" || same.reference < kept.reference) {
    kept.reference_kind = same.reference_kind;
  }
  kept.reference = std::fmin(kept.reference, same.reference);
}

std::int64_t Merger::find_run(const Cell& cell, std::int32_t replication) const {
  const auto found = runs_.find(cell);
  return found == runs_.end() || replication >= std::ssize(found->second)
             ? no_row
             : found->second[replication];
}

void Merger::check_conflicts(const Results& more, const RowNumbers& numbers) const {
  const auto check_rows = [&](auto table, auto column, const std::vector<int>& merged_rows,
                              const std::set<int>& merged_with_runs) {
    const std::vector<bool> has_runs = rows_with_runs(more, merged_rows.size(), column);
    for (std::size_t row = 0; row < merged_rows.size(); ++row) {
      if (!has_runs[row] || !merged_with_runs.contains(merged_rows[row])) continue;
      const std::string changed =
          difference((merged_.*table)[merged_rows[row]], (more.*table)[row]);
      if (!changed.empty()) throw Conflict(changed);
    }
  };
  check_rows(&Results::instances, &RunRow::instance, numbers.instances, instances_with_runs_);
  check_rows(&Results::algorithms, &RunRow::algorithm, numbers.algorithms, algorithms_with_runs_);

  const std::vector<StoredBudget> budgets = stored_budgets(more.algorithms);
  for (const RunRow& run : more.records.runs) {
    const std::int64_t row =
        find_run({numbers.instances[run.instance], numbers.algorithms[run.algorithm], run.seed},
                 run.replication);
    if (row == no_row) continue;
    const RunRow& kept = merged_.records.runs[row];
    const InstanceRow& instance = merged_.instances[kept.instance];
    const bool must_repeat = std::isnan(budgets[run.algorithm].seconds) &&
                             is_seeded(more.algorithms[run.algorithm]) &&
                             merged_.revisions[kept.revision] == more.revisions[run.revision] &&
                             !continues(run, kept, instance) && !continues(kept, run, instance);
    const bool same =
        kept.cost == run.cost && kept.best_evaluation == run.best_evaluation &&
        std::ranges::equal(merged_.records.open_sites(kept), more.records.open_sites(run));
    if (same || !must_repeat) continue;
    throw Conflict(
        "replication {} of {} on {} with seed {} has two different results, with the costs {} and "
        "{}",
        run.replication, in_quotes(merged_.algorithms[kept.algorithm].label),
        in_quotes(instance.name), run.seed, kept.cost, run.cost);
  }
}

// If two matched rows differ, the one with runs is kept, or the later one if neither has runs. The
// same goes for algorithms.
void Merger::merge_instances(const Results& more, bool is_newer, std::vector<int>& numbers) {
  const auto has_runs = rows_with_runs(more, more.instances.size(), &RunRow::instance);
  std::set<std::string> names;
  for (const InstanceRow& instance : merged_.instances) names.insert(instance.name);
  for (std::size_t row = 0; row < more.instances.size(); ++row) {
    InstanceRow instance = more.instances[row];
    if (numbers[row] == no_row) {
      while (!names.insert(instance.name).second) instance.name += "'";
      numbers[row] = static_cast<int>(merged_.instances.size());
      merged_.instances.push_back(instance);
    }
    InstanceRow& kept = merged_.instances[numbers[row]];
    if (difference(kept, instance).empty()) {
      combine(kept, instance, is_newer);
      // If one instance has two names, the shorter is kept, so the order of inputs doesn't matter.
      if (std::pair(instance.name.size(), instance.name) < std::pair(kept.name.size(), kept.name) &&
          names.insert(instance.name).second) {
        kept.name = instance.name;
      }
    } else if (!instances_with_runs_.contains(numbers[row])) {
      kept = instance;
    }
    if (has_runs[row]) instances_with_runs_.insert(numbers[row]);
  }
}

void Merger::merge_algorithms(const Results& more, bool is_newer, std::vector<int>& numbers) {
  const auto has_runs = rows_with_runs(more, more.algorithms.size(), &RunRow::algorithm);
  for (std::size_t row = 0; row < more.algorithms.size(); ++row) {
    const AlgorithmRow& algorithm = more.algorithms[row];
    if (numbers[row] == no_row) {
      numbers[row] = static_cast<int>(merged_.algorithms.size());
      merged_.algorithms.push_back(algorithm);
    }
    AlgorithmRow& kept = merged_.algorithms[numbers[row]];
    const bool kept_has_runs = algorithms_with_runs_.contains(numbers[row]);
    if (difference(kept, algorithm).empty()) {
      complete_parameters(kept, algorithm);
      const std::string changed = code_difference(kept, algorithm);
      if (!changed.empty() && kept_has_runs && has_runs[row]) changed_code_[kept.label] = changed;
      if (is_newer)
        std::tie(kept.revision, kept.source) = std::tie(algorithm.revision, algorithm.source);
    } else if (!kept_has_runs) {
      kept = algorithm;
    }
    if (has_runs[row]) algorithms_with_runs_.insert(numbers[row]);
  }
}

int Merger::merge_job(const JobRow& job) {
  const auto [entry, added] = jobs_.emplace(job.id, static_cast<int>(merged_.jobs.size()));
  if (added) merged_.jobs.push_back(job);
  JobRow& kept = merged_.jobs[entry->second];
  kept.seconds = std::max(kept.seconds, job.seconds);
  kept.superseded |= job.superseded;
  return entry->second;
}

// If two jobs did the same run, the earlier one's is kept. Choosing by cost would bias the results.
void Merger::merge_run(const RunRow& run, const Records& records, bool is_timed) {
  std::vector<std::int32_t>& rows = runs_[cell_of(run)];
  if (run.replication >= std::ssize(rows)) rows.resize(run.replication + std::size_t{1}, no_row);
  std::int32_t& row = rows[run.replication];
  if (row != no_row) {
    const RunRow& kept = merged_.records.runs[row];
    const InstanceRow& instance = merged_.instances[run.instance];
    if (kept.job == run.job || continues(kept, run, instance)) return;
    if (!continues(run, kept, instance)) {
      if (is_timed || kept.revision != run.revision)
        ++duplicates_[merged_.algorithms[run.algorithm].label];
      if (merged_.jobs[kept.job].id < merged_.jobs[run.job].id) return;
    }
  }
  merged_.records.add(run, records.trace(run), records.open_sites(run));
  if (row == no_row) {
    row = static_cast<std::int32_t>(runs() - 1);
  } else {
    merged_.records.runs[row] = merged_.records.runs.back();
    merged_.records.runs.pop_back();
  }
}

// Each saved state of a proof is complete in itself, so only the most advanced one is kept.
void Merger::merge_proof(const ProofRow& proof) {
  const auto progress = [](const ProofRow& row) {
    return std::tuple(row.nodes, -row.cost, row.seconds);
  };
  const auto kept = std::ranges::find(merged_.proofs, proof.fingerprint, &ProofRow::fingerprint);
  if (kept == merged_.proofs.end()) return merged_.proofs.push_back(proof);
  if (progress(proof) > progress(*kept)) *kept = proof;
}

void Merger::add(const Results& more) {
  RowNumbers numbers{match_instances(merged_.instances, more.instances),
                     match_algorithms(merged_.algorithms, more.algorithms)};
  check_conflicts(more, numbers);

  const bool is_newer = jobs_.empty() || std::ranges::any_of(more.jobs, [&](const JobRow& job) {
                          return job.id >= jobs_.rbegin()->first;
                        });
  merge_instances(more, is_newer, numbers.instances);
  merge_algorithms(more, is_newer, numbers.algorithms);
  for (const JobRow& job : more.jobs) numbers.jobs.push_back(merge_job(job));
  for (const std::string& revision : more.revisions)
    numbers.revisions.push_back(number_of(revision, merged_.revisions));

  const auto renumbered = [&](auto row) {
    row.instance = numbers.instances[row.instance];
    row.algorithm = numbers.algorithms[row.algorithm];
    row.job = numbers.jobs[row.job];
    return row;
  };
  for (const PlanRow& original : more.plan) {
    const PlanRow planned = renumbered(original);
    plan_[{cell_of(planned), planned.job}] = planned;
  }
  for (const ProofRow& proof : more.proofs) merge_proof(proof);
  for (const FailureRow& original : more.failures) {
    const FailureRow failure = renumbered(original);
    FailureRow& kept =
        failures_.try_emplace({cell_of(failure), failure.replication}, failure).first->second;
    if (merged_.jobs[kept.job].id < merged_.jobs[failure.job].id) kept = failure;
  }
  const std::vector<StoredBudget> budgets = stored_budgets(more.algorithms);
  for (const RunRow& original : more.records.runs) {
    RunRow run = renumbered(original);
    run.revision = numbers.revisions[run.revision];
    merge_run(run, more.records, !std::isnan(budgets[original.algorithm].seconds));
  }
}

// Every job's plan counts until a later job supersedes it. Shards all have the same plan, so a row
// goes if a later job with the same configuration file asks for as much.
void Merger::finish_plan() {
  std::set<std::string> places_read;
  for (const InstanceRow& instance : merged_.instances) {
    if (!instance.fingerprint.empty()) places_read.insert(place_of(instance));
  }
  std::vector<PlanRow> rows;
  for (const auto& [key, planned] : plan_) {
    const InstanceRow& instance = merged_.instances[planned.instance];
    const bool is_known_by_another_name =
        instance.fingerprint.empty() && places_read.contains(place_of(instance));
    if (merged_.jobs[planned.job].superseded == 0 && !is_known_by_another_name)
      rows.push_back(planned);
  }
  const auto series = [&](const PlanRow& row) {
    return std::tie(row.instance, row.algorithm, row.seed,
                    merged_.jobs[row.job].configuration_file);
  };
  std::ranges::sort(rows, [&](const PlanRow& left, const PlanRow& right) {
    return series(left) != series(right) ? series(left) < series(right)
                                         : merged_.jobs[left.job].id > merged_.jobs[right.job].id;
  });
  for (const PlanRow& row : rows) {
    if (merged_.plan.empty() || series(merged_.plan.back()) != series(row) ||
        merged_.plan.back().replications < row.replications) {
      merged_.plan.push_back(row);
    }
  }
}

Results Merger::finish() && {
  const std::vector<ReferenceCost> by_instance = reference_costs(merged_);
  for (std::size_t number = 0; number < by_instance.size(); ++number) {
    InstanceRow& instance = merged_.instances[number];
    const ReferenceCost& reference = by_instance[number];
    // A stored reference that a proof has beaten is kept, so that reports can point out the record.
    if (reference.is_known() &&
        (instance.reference_kind == "none" || reference.is_hit(instance.reference))) {
      instance.reference = reference.value;
      instance.reference_kind = reference.kind;
    }
  }
  for (RunRow& run : merged_.records.runs)
    run.stale = by_instance[run.instance].is_stale(run) ? 1 : 0;
  std::erase_if(merged_.proofs, [&](const ProofRow& proof) {
    return !finished_proof(merged_, proof.fingerprint).runs.empty();
  });
  for (const auto& [key, failure] : failures_) {
    const std::int64_t row = find_run(key.first, failure.replication);
    if (row == no_row || merged_.records.runs[row].stale != 0) merged_.failures.push_back(failure);
  }
  finish_plan();

  const Records unsorted = std::exchange(merged_.records, {});
  merged_.records.runs.reserve(unsorted.runs.size());
  merged_.records.traces.reserve(unsorted.traces.size());
  merged_.records.sites.reserve(unsorted.sites.size());
  for (const auto& [cell, rows] : runs_) {
    for (const std::int32_t row : rows) {
      if (row == no_row) continue;
      const RunRow& run = unsorted.runs[row];
      merged_.records.add(run, unsorted.trace(run), unsorted.open_sites(run));
    }
  }
  return std::move(merged_);
}

}  // namespace uflab

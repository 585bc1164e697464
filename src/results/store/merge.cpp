#include "results/store/merge.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "results/store/matching.hpp"
#include "results/store/proofs.hpp"
#include "results/store/reference_cost.hpp"
#include "results/store/repeated_runs.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

// The tables that runs point into, without any run.
Results empty_copy(const Results& results) {
  return {results.instances, results.algorithms, results.jobs, {}, {}, {}, results.revisions};
}

// For each of an input's rows, why its runs can't join those of the merged row, or else nothing.
template <typename Row>
std::vector<std::string> differences(const std::vector<Row>& merged, const auto& with_runs,
                                     const std::vector<Row>& more,
                                     const std::vector<int>& numbers) {
  std::vector<std::string> causes(more.size());
  for (std::size_t row = 0; row < more.size(); ++row) {
    if (with_runs.contains(numbers[row])) causes[row] = difference(merged[numbers[row]], more[row]);
  }
  return causes;
}

// Keeps the latest failure of each run that still has no result.
void settle_failures(Results& merged) {
  std::ranges::stable_sort(merged.failures, [&](const FailureRow& left, const FailureRow& right) {
    if (run_key(left) != run_key(right)) return run_key(left) < run_key(right);
    return merged.jobs[left.job].id > merged.jobs[right.job].id;
  });
  merged.failures.erase(std::ranges::unique(merged.failures, {}, run_key).begin(),
                        merged.failures.end());
  const std::deque<RunRow>& runs = merged.records.runs;
  std::erase_if(merged.failures, [&](const FailureRow& failure) {
    const auto run = std::ranges::lower_bound(runs, run_key(failure), {}, run_key);
    return run != runs.end() && run_key(*run) == run_key(failure) && run->stale == 0;
  });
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

void Merger::leave_out_other_rows(Results& more, const RowNumbers& numbers,
                                  const std::string& source) {
  const std::vector<std::string> of_instance =
      differences(merged_.instances, instances_with_runs_, more.instances, numbers.instances);
  const std::vector<std::string> of_algorithm =
      differences(merged_.algorithms, algorithms_with_runs_, more.algorithms, numbers.algorithms);
  bool is_first = true;
  std::erase_if(more.records.runs, [&](const RunRow& run) {
    const std::string& cause =
        of_instance[run.instance].empty() ? of_algorithm[run.algorithm] : of_instance[run.instance];
    if (cause.empty()) return false;
    if (std::exchange(is_first, false))
      conflicts_.push_back({source, cause, false, empty_copy(more)});
    conflicts_.back().results.records.copy(run, more.records);
    return true;
  });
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
    if (difference(kept, algorithm).empty()) {
      complete_parameters(kept, algorithm);
      if (has_runs[row]) {
        const AlgorithmRow& first =
            algorithms_with_runs_.try_emplace(numbers[row], algorithm).first->second;
        if (const std::string changed = code_difference(first, algorithm); !changed.empty())
          changed_code_[kept.label] = changed;
      }
      if (const std::string former = former_revision(algorithm); !former.empty()) {
        equal_revisions_.emplace(numbers[row], former, algorithm.revision);
        equal_revisions_.emplace(numbers[row], algorithm.revision, former);
      }
      // A row that only a configuration's text has made knows nothing of the code.
      if (is_newer && (has_runs[row] || !algorithm.revision.empty()))
        std::tie(kept.revision, kept.source) = std::tie(algorithm.revision, algorithm.source);
    } else if (!algorithms_with_runs_.contains(numbers[row])) {
      kept = algorithm;
      if (has_runs[row]) algorithms_with_runs_.emplace(numbers[row], algorithm);
    }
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

// Each saved state of a proof is complete in itself, so only the most advanced one is kept.
void Merger::merge_proof(const ProofRow& proof) {
  const auto progress = [](const ProofRow& row) {
    return std::tuple(row.nodes, -row.cost, row.seconds);
  };
  const auto kept = std::ranges::find(merged_.proofs, proof.fingerprint, &ProofRow::fingerprint);
  if (kept == merged_.proofs.end()) return merged_.proofs.push_back(proof);
  if (progress(proof) > progress(*kept)) *kept = proof;
}

// The input shrinks as the merged runs grow, so that no row is held twice.
void Merger::merge_runs(RunTable more, const RowNumbers& numbers) {
  for (RunRow& run : more.runs) {
    run.instance = numbers.instances[run.instance];
    run.algorithm = numbers.algorithms[run.algorithm];
    run.job = numbers.jobs[run.job];
    run.revision = numbers.revisions[run.revision];
  }
  runs_are_settled_ = false;
  if (merged_.records.traces.size() == 0) {
    merged_.records = std::move(more);
    return;
  }
  for (; !more.runs.empty(); more.runs.pop_front()) merged_.records.copy(more.runs.front(), more);
}

void Merger::add(Results more, const std::string& source) {
  RowNumbers numbers{match_instances(merged_.instances, more.instances),
                     match_algorithms(merged_.algorithms, more.algorithms)};
  leave_out_other_rows(more, numbers, source);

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
  for (const PlanRow& planned : more.plan) merged_.plan.push_back(renumbered(planned));
  for (const FailureRow& failure : more.failures) merged_.failures.push_back(renumbered(failure));
  for (GridRow& grid : more.grids) {
    for (std::int32_t& instance : grid.instances) instance = numbers.instances[instance];
    for (std::int32_t& algorithm : grid.algorithms) algorithm = numbers.algorithms[algorithm];
    grid.job = numbers.jobs[grid.job];
    merged_.grids.push_back(std::move(grid));
  }
  for (const ProofRow& proof : more.proofs) merge_proof(proof);
  for (CodeRow& file : more.code) {
    if (code_files_.emplace(file.revision, file.path).second)
      merged_.code.push_back(std::move(file));
  }
  merge_runs(std::move(more.records), numbers);
  sources_.emplace(merged_.records.traces.size(), source);
}

// Runs of the same code under a former revision get the latest, so that they count as one revision.
void Merger::update_equal_revisions() {
  if (equal_revisions_.empty()) return;
  for (RunRow& run : merged_.records.runs) {
    const std::string& latest = merged_.algorithms[run.algorithm].revision;
    if (equal_revisions_.contains({run.algorithm, merged_.revisions[run.revision], latest}))
      run.revision = number_of(latest, merged_.revisions);
  }
}

void Merger::settle_runs() {
  if (std::exchange(runs_are_settled_, true)) return;
  update_equal_revisions();
  const Repeats repeats = drop_repeated_runs(merged_);
  for (const auto& [label, count] : repeats.tries) duplicates_[label] += count;
  if (repeats.contradictions.empty()) return;
  const auto& [kept, other] = repeats.contradictions[0];
  LeftOut& left_out = conflicts_.emplace_back(LeftOut{
      sources_.upper_bound(std::max(kept.trace_start, other.trace_start))->second,
      fmt::format("replication {} of {} on {} with seed {} has two different results, with the "
                  "costs {} and {}",
                  kept.replication, in_quotes(merged_.algorithms[kept.algorithm].label),
                  in_quotes(merged_.instances[kept.instance].name), kept.seed, kept.cost,
                  other.cost),
      true, empty_copy(merged_)});
  for (const auto& pair : repeats.contradictions)
    left_out.results.records.copy(pair.second, merged_.records);
}

std::vector<LeftOut> Merger::take_conflicts() {
  settle_runs();
  return std::exchange(conflicts_, {});
}

std::map<std::string, std::int64_t> Merger::take_duplicates() {
  settle_runs();
  return std::exchange(duplicates_, {});
}

Results Merger::finish(PlanScope scope) && {
  settle_runs();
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
  settle_failures(merged_);
  settle_plan(merged_, scope);
  return std::move(merged_);
}

}  // namespace uflab

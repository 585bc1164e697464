#include "harness/tune/run_supply.hpp"

#include "results/store/matching.hpp"
#include "support/error.hpp"

namespace uflab {

RunSupply::RunSupply(Job& job, const Config& config, Plan plan, std::filesystem::path output)
    : job_(job),
      config_(config),
      plan_(std::move(plan)),
      output_(std::move(output)),
      job_row_(job_row(job, config)),
      stored_(open_output(output_, job.options().overwrite, false)) {}

void RunSupply::require(const std::vector<AlgorithmRow>& algorithms, const Sample& sample) {
  std::vector<AlgorithmRow> lacking;
  for (const AlgorithmRow& algorithm : algorithms) {
    const bool is_checked = required_.contains(algorithm.label);
    const bool is_new = required_[algorithm.label].insert(sample).second;
    if (!is_checked || (is_new && !has_all(algorithm.label, sample))) lacking.push_back(algorithm);
  }
  if (lacking.empty()) return;

  const Request request = request_for(std::move(lacking), sample);
  const auto compute_pending = [&] {
    Launch launch = prepare_launch(job_, request, stored_, job_row_);
    return !launch.pending.empty() && compute(request, std::move(launch));
  };
  // A proof among these very runs can outdate the target at which others have stopped.
  if (compute_pending()) compute_pending();
  index_stored();
}

Request RunSupply::request_for(std::vector<AlgorithmRow> algorithms, const Sample& sample) const {
  Plan plan{plan_.seed, sample.end, {}, std::move(algorithms), {}, plan_.max_run_seconds};
  for (const int instance : sample.instances) {
    plan.instances.push_back(plan_.instances[instance]);
    plan.targets.push_back(plan_.targets[instance]);
  }
  if (plan.runs() > max_runs) {
    throw InputError("{}: a batch would be over the limit of {} runs", config_.path.string(),
                     max_runs);
  }
  std::vector<Slice> slices = slice_plan(plan, make_variants(plan.algorithms, job_.registry()), {});
  return {config_, std::move(plan), std::move(slices), output_};
}

bool RunSupply::compute(const Request& request, Launch launch) {
  job_.status.left = count_runs(launch.pending);
  if (stop_requested() || job_.is_out_of_time()) throw Stopped();
  if (saver_) {
    launch.header.code.clear();
    saver_->go_on_with(launch.header);
  } else {
    saver_ = start_saving(job_, output_, job_.options().overwrite, launch.header);
  }
  Results fresh = std::move(launch.header);
  Round round(job_, request, launch, *saver_, &fresh);
  round.compute();
  failed_runs_ += round.failed();
  if (job_.status.left > 0) throw Stopped();
  Merger merger;
  merger.add(std::move(stored_));
  merger.add(std::move(fresh));
  stored_ = std::move(merger).finish();
  return std::ranges::count(stored_.records.runs, 1, &RunRow::stale) > 0;
}

void RunSupply::finish() {
  Consolidated merged;
  if (const std::unique_ptr<Saver> saver = std::move(saver_)) {
    merged = finish_saving(*saver, output_);
  } else if (has_parts(output_) && !job_.options().overwrite) {
    // A job may have been killed as it merged the last of them.
    merged = consolidate(output_);
  }
  if (merged.has_lost_runs)
    throw std::runtime_error("some saved runs were set aside, and count as not done");
}

void RunSupply::index_stored() {
  const std::vector<int> planned = match_instances(plan_.instances, stored_.instances);
  runs_.clear();
  for (const RunRow& run : stored_.records.runs) {
    if (run.seed != plan_.seed || run.stale != 0 || planned[run.instance] == no_row) continue;
    runs_[stored_.algorithms[run.algorithm].label][{planned[run.instance], run.replication}] = &run;
  }
}

const RunRow* RunSupply::find(const std::string& label, int instance, int replication) const {
  const auto own = runs_.find(label);
  if (own == runs_.end()) return nullptr;
  const auto found = own->second.find({instance, replication});
  return found != own->second.end() ? found->second : nullptr;
}

bool RunSupply::has_all(const std::string& label, const Sample& sample) const {
  for (const int instance : sample.instances) {
    for (int replication = 0; replication < sample.end; ++replication) {
      if (find(label, instance, replication) == nullptr) return false;
    }
  }
  return true;
}

Results RunSupply::select(const std::vector<AlgorithmRow>& algorithms, const Sample& sample) const {
  Results chosen{.instances = {},
                 .algorithms = algorithms,
                 .jobs = stored_.jobs,
                 .plan = {},
                 .records = {},
                 .revisions = stored_.revisions};
  for (const int instance : sample.instances) {
    const auto row = static_cast<int>(chosen.instances.size());
    chosen.instances.push_back(plan_.instances[instance]);
    for (int algorithm = 0; algorithm < std::ssize(algorithms); ++algorithm) {
      chosen.plan.push_back({row, algorithm, plan_.seed, sample.end - sample.first, 0});
      for (int replication = sample.first; replication < sample.end; ++replication) {
        const RunRow* stored = find(algorithms[algorithm].label, instance, replication);
        if (stored == nullptr) continue;
        RunRow run = *stored;
        run.instance = row;
        run.algorithm = algorithm;
        run.replication -= sample.first;
        chosen.records.copy(run, stored_.records);
      }
    }
  }
  return chosen;
}

}  // namespace uflab

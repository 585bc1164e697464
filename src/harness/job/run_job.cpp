#include "harness/job/run_job.hpp"

#include <charconv>
#include <cmath>
#include <utility>

#include "harness/job/repeat.hpp"
#include "harness/job/round.hpp"
#include "harness/plan/instance_rows.hpp"
#include "harness/study/amend.hpp"
#include "results/store/store.hpp"
#include "support/error.hpp"
#include "support/log.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

Shard parse_shard(const std::string& text) {
  constexpr int max_shards = 1'000'000;
  const auto number = [](std::string_view digits) {
    int value = -1;
    const char* end = digits.data() + digits.size();
    return std::from_chars(digits.data(), end, value).ptr == end ? value : -1;
  };
  const std::size_t slash = text.find('/');
  const Shard shard{number(text.substr(0, slash)),
                    slash == std::string::npos ? -1 : number(text.substr(slash + 1))};
  if (shard.index < 0 || shard.index >= shard.count || shard.count > max_shards) {
    throw InputError("--shard must be K/N, with K from 0 to N - 1 and N at most {}, not {}",
                     max_shards, in_quotes(text));
  }
  return shard;
}

Config load_with_options(const RunOptions& options, const Registry& registry) {
  Config config = load_config(options.config, registry);
  config.seed = options.seed.value_or(config.seed);
  config.replications = options.replications.value_or(config.replications);
  return config;
}

void warn_of_missing_references(const Launch& launch) {
  std::set<int> without;
  for (const Slice& slice : launch.pending) {
    if (launch.variants[slice.algorithm].budget.stop_at_reference &&
        std::isnan(launch.plan.targets[slice.instance]))
      without.insert(slice.instance);
  }
  if (without.empty()) return;
  log_warning(fmt::format("stop_at_reference has no effect on {} without a reference value",
                          counted(std::ssize(without), "instance")));
}

// Jobs that share the work would discard each other's new runs, or count the old ones as done.
void check_redo(const RunOptions& options, Shard shard) {
  if (options.redo.empty() || (shard.count == 1 && options.skip_done.empty())) return;
  throw InputError(
      "--redo can't go with --shard or --skip-done. Discard the runs first, with `uflab run "
      "--redo LABEL --max-seconds 0`, and then start the shards without it");
}

struct Prepared {
  Launch launch;
  /// A line for each change that has yet to be made to the stored runs.
  std::vector<std::string> changes;
};

// Amends the stored runs in memory only, so that any refusal comes before the file is changed.
Prepared prepare(const Job& job, const Request& request, const std::vector<int>& redo) {
  const bool dry_run = job.options().dry_run;
  Results stored = open_output(request.output, request.overwrite, dry_run);
  // Another job would go on saving runs under the labels, and with the code, that it began with.
  const bool is_shared = !dry_run && !request.overwrite && !running_jobs(request.output).empty();
  if (is_shared && !redo.empty()) {
    throw InputError(
        "{}: --redo has to wait for the job that is writing to it. If that job was killed on "
        "another host, try again in two minutes",
        request.output.string());
  }
  std::vector<std::string> changes;
  if (!is_shared) changes = amend(stored, request.config, redo);
  Launch launch = prepare_launch(job, request, stored, job_row(job, request.config));
  launch.stored_is_current &= changes.empty();
  return {std::move(launch), changes};
}

Consolidated run_round(Job& job, const Request& request, Launch launch) {
  const std::int64_t runs = count_runs(launch.pending);
  const std::int64_t done = count_runs(request.slices) - runs;
  const std::unique_ptr<Saver> saver =
      start_saving(job, request.output, request.overwrite, std::exchange(launch.header, {}));
  put_first_replications_first(launch.pending, launch.plan);
  Round round(job, request, launch, *saver);
  if (runs > 0) {
    log_line(fmt::format("{} to do{}, on {}", counted(runs, "run"),
                         done > 0 ? fmt::format(" ({} done)", done) : "", job.size_text()));
    round.compute();
  }
  return finish_saving(*saver, request.output);
}

// Reads the instances that the slices need. Returns false if the job was stopped meanwhile.
bool read_instances(Plan& plan, const std::vector<Slice>& slices) {
  std::set<int> needed;
  for (const Slice& slice : slices) needed.insert(slice.instance);
  for (const int instance : needed) {
    if (stop_requested()) return false;
    complete_instance(plan, instance);
  }
  return true;
}

int lead(Job& job, const RunOptions& options) {
  const Shard shard = parse_shard(options.shard);
  check_redo(options, shard);
  const Config config = load_with_options(options, job.registry());
  const std::vector<int> redo = rows_to_redo(config, options.redo);
  Request request{config,
                  outline_plan(config, options.data),
                  {},
                  options.output.empty() ? default_results(config) : options.output,
                  options.overwrite,
                  options.skip_done,
                  shard.count > 1};
  job.status.output = request.output;
  watch_stop_file(options.stop_file);
  Plan& plan = request.plan;
  const std::vector<PlannedVariant> variants = make_variants(plan.algorithms, job.registry());
  for (InstanceRow& instance : plan.instances) estimate_size(instance);
  request.slices = slice_plan(plan, variants, shard);
  const bool has_read_all = read_instances(plan, request.slices);
  // Only a whole plan is sliced again, because all shards must agree on how it is divided.
  if (shard.count == 1) request.slices = slice_plan(plan, variants, shard);

  auto [launch, changes] = has_read_all ? prepare(job, request, redo) : Prepared();
  if (stop_requested()) {
    job.status.left = count_runs(has_read_all ? launch.pending : request.slices);
    log_line("stopped before any run; nothing has changed");
    return exit_resumable;
  }
  warn_of_missing_references(launch);
  if (options.query) {
    // The path is last, because it may hold line breaks.
    print(fmt::format("dry_run={:d}\noverwrite={:d}\nleft={}\n{}output={}\n", options.dry_run,
                      options.overwrite, count_runs(launch.pending),
                      changes.empty() ? "" : "amends=1\n", job.status.output));
    return exit_done;
  }
  for (const std::string& change : changes) log_line(change);
  if (options.dry_run) {
    print(describe_launch(request, launch));
    return exit_done;
  }
  // The old runs go at once, and before any new one is saved, so that no kill can leave a mixture.
  if (!changes.empty())
    edit_experiment(request.output, [&](Results& stored) { amend(stored, config, redo); });
  if (launch.pending.empty()) {
    const bool has_news = !launch.stored_is_current;
    if (has_news) run_round(job, request, std::move(launch));
    if (has_parts(request.output)) consolidate(request.output);
    log_line(fmt::format("nothing to do: {} has all {}{}", request.output.string(),
                         counted(count_runs(request.slices), "run"),
                         has_news ? ", and its plan and references are now up to date" : ""));
    return exit_done;
  }

  Consolidated stored = run_round(job, request, std::move(launch));
  // A proof in this very job can outdate the target at which other runs have stopped.
  if (stored.stale_runs > 0 && job.status.left == 0 && job.status.failed == 0) {
    request.overwrite = false;
    launch = prepare(job, request, {}).launch;
    if (!launch.pending.empty()) stored = run_round(job, request, std::move(launch));
  }
  return conclude(job, stored);
}

}  // namespace

int run_experiment(const RunOptions& options, const Registry& registry) {
  JobOptions job_options = options;
  job_options.dry_run |= options.query;
  if (options.only.empty())
    return Job::run(job_options, registry, [&](Job& job) { return lead(job, options); });
  repeat_run(load_with_options(options, registry), options.data, registry, options.only);
  return exit_done;
}

}  // namespace uflab

#include "harness/job/launch.hpp"

#include <algorithm>
#include <map>

#include <nlohmann/json.hpp>

#include "harness/job/provenance.hpp"
#include "harness/job/resume.hpp"
#include "results/store/file.hpp"
#include "results/store/merge.hpp"
#include "results/store/store.hpp"
#include "results/store/summary.hpp"
#include "support/files.hpp"
#include "support/strings.hpp"
#include "support/table.hpp"
#include "support/text_file.hpp"
#include "support/value_json.hpp"

namespace uflab {
namespace fs = std::filesystem;

Results open_output(const fs::path& output, bool overwrite, bool dry_run) {
  std::error_code error;
  if (!output.has_filename() || (exists(output, error) && !is_regular_file(output, error))) {
    throw InputError("{}: the output must be a file", output.string());
  }
  if (exists(output, error)) {
    try {
      check_results_header(output);
    } catch (const InputError& cause) {
      throw InputError("{}. It is left as it is; move it away, or use another file (-o)",
                       cause.what());
    }
  }
  if (!dry_run) require_writable_folder(output.parent_path());
  if (overwrite || !experiment_exists(output)) return {};
  return dry_run ? read_experiment(output) : open_experiment(output);
}

Resumption resume(Plan& plan, Results& stored, const fs::path& file, const JobOptions& options) {
  const auto refusal = [&](const std::string& cause, const std::string& other_way) {
    return InputError(
        "{}: can't be resumed, because {}. Use another file ({}), {}or --overwrite to discard its "
        "runs",
        file.string(), cause, options.results_option, other_way);
  };
  try {
    Resumption resumption(plan, stored);
    if (const std::string changed = resumption.changed_code();
        !changed.empty() && !options.accept_changed_code) {
      throw refusal(changed, "--accept-changed-code if the change doesn't matter, ");
    }
    return resumption;
  } catch (const Conflict& conflict) {
    throw refusal(conflict.what(), "");
  }
}

namespace {

std::string defaults_json(const Algorithm& algorithm) {
  nlohmann::json defaults = nlohmann::json::object();
  for (const Parameter& parameter : algorithm.parameters) {
    defaults[parameter.name] = json_of(parameter.default_value);
  }
  return defaults.dump();
}

}  // namespace

JobRow job_row(const Job& job, const Config& config) {
  JobRow row = describe_job();
  row.name = valid_utf8(config.name);
  row.configuration = config.text;
  row.configuration_file = valid_utf8(config.path.filename());
  row.command_line = valid_utf8(job.options().command_line);
  row.hosts = join(job.placement().hosts, ",");
  row.ranks = job.ranks();
  row.threads = job.placement().threads;
  return row;
}

Launch prepare_launch(const Job& job, const Request& request) {
  Launch launch{request.plan,
                make_variants(request.plan.algorithms, job.registry()),
                request.slices,
                false,
                {}};
  for (std::size_t number = 0; number < launch.variants.size(); ++number) {
    if (const PlannedVariant& variant = launch.variants[number]; !variant.external)
      launch.plan.algorithms[number].defaults = defaults_json(*variant.algorithm);
  }
  for (const std::string& file : request.done_elsewhere) {
    if (!experiment_exists(file)) continue;
    Results elsewhere = read_experiment(file);
    launch.pending =
        resume(launch.plan, elsewhere, file, job.options()).without_stored(launch.pending);
  }

  Results stored = open_output(request.output, request.overwrite, job.options().dry_run);
  const Resumption resumption = resume(launch.plan, stored, request.output, job.options());
  launch.pending = resumption.without_stored(launch.pending);
  launch.stored_is_current =
      launch.pending.empty() && !stored.jobs.empty() && !resumption.has_news() &&
      std::ranges::all_of(summarize(stored),
                          [](const SummaryRow& row) { return row.missing == 0; });
  launch.header = {
      launch.plan.instances, launch.plan.algorithms, {job_row(job, request.config)}, {}, {}};
  resumption.add_plan(launch.header, job.options().dry_run ? std::set<std::string>()
                                                           : running_jobs(request.output));
  return launch;
}

std::string describe_launch(const Request& request, const Launch& launch) {
  std::map<std::pair<int, int>, std::pair<std::int64_t, std::int64_t>> cells;
  for (const Slice& slice : request.slices)
    cells[{slice.instance, slice.algorithm}].first += slice.count;
  for (const Slice& slice : launch.pending)
    cells[{slice.instance, slice.algorithm}].second += slice.count;
  Table table{
      {{"Instance", false}, {"Size"}, {"Algorithm", false}, {"Runs"}, {"Done"}, {"To do"}}, {}, {}};
  for (const auto& [cell, counts] : cells) {
    const InstanceRow& instance = launch.plan.instances[cell.first];
    const auto [runs, left] = counts;
    table.rows.push_back({{{instance.name},
                           {fmt::format("{}x{}", instance.sites, instance.customers)},
                           {launch.plan.algorithms[cell.second].label},
                           {std::to_string(runs)},
                           {std::to_string(runs - left)},
                           {std::to_string(left)}}});
  }
  const std::int64_t runs = count_runs(request.slices);
  const std::int64_t left = count_runs(launch.pending);
  // Copies of earlier releases' job scripts parse these two lines, so they must not change.
  table.notes = {fmt::format("{}: {} done, {} to do", counted(runs, "run"), runs - left, left),
                 "Output: " + request.output.string()};
  return render_text(table);
}

}  // namespace uflab

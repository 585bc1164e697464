#include "harness/job/launch.hpp"

#include <algorithm>
#include <map>

#include <nlohmann/json.hpp>

#include "harness/job/provenance.hpp"
#include "harness/job/resume.hpp"
#include "harness/user_code/interpreters.hpp"
#include "results/store/file.hpp"
#include "results/store/merge.hpp"
#include "results/store/select.hpp"
#include "results/store/store.hpp"
#include "results/store/summary.hpp"
#include "solver/problem/input_costs.hpp"
#include "support/files.hpp"
#include "support/log.hpp"
#include "support/memory_at_hand.hpp"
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
  if (!experiment_exists(output)) return {};
  if (overwrite) {
    announce_overwrite(output);
    return {};
  }
  return dry_run ? read_experiment(output, PlanScope::as_stored) : open_experiment(output);
}

Resumption resume(Plan& plan, Results& stored, const fs::path& file, const JobOptions& options) {
  const auto refusal = [&](const std::string& cause, const std::string& other_way) {
    std::string redo;
    for (const std::string& label : labels_to_redo(plan, stored)) {
      if (options.can_redo)
        redo += (label.starts_with('-') ? "--redo=" : "--redo ") + shell_quote(label) + ' ';
    }
    if (!redo.empty()) redo += "to replace only the runs of what has changed, ";
    return InputError(
        "{}: can't be resumed, because {}. Use {}another file ({}), {}or --overwrite to discard "
        "all its {}",
        file.string(), cause, redo, options.results_option, other_way,
        describe_runs(read_experiment(file, PlanScope::as_stored)));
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

// A shard has rows only for its own pairs, and the whole plan as a grid.
void add_plan(Results& header, const Request& request) {
  const Plan& plan = request.plan;
  std::vector<std::pair<int, int>> pairs;
  pairs.reserve(request.slices.size());
  for (const Slice& slice : request.slices) pairs.emplace_back(slice.instance, slice.algorithm);
  std::ranges::sort(pairs);
  pairs.erase(std::ranges::unique(pairs).begin(), pairs.end());
  for (const auto& [instance, algorithm] : pairs)
    header.plan.push_back({instance, algorithm, plan.seed, plan.replications, 0});
  if (!request.is_shard) return;
  header.grids.push_back({plan.seed, plan.replications, 0, all_rows(plan.instances.size()),
                          all_rows(plan.algorithms.size())});
}

std::vector<CodeRow> code_of(const Config& config) {
  std::vector<CodeRow> code;
  std::set<std::string> revisions;
  for (const AlgorithmTable& table : config.tables) {
    if (table.external && revisions.insert(table.algorithm->revision).second)
      code.insert(code.end(), table.external->code.begin(), table.external->code.end());
  }
  return code;
}

// Reading an instance has checked only the memory for one copy of it.
void require_memory_for_python(const Job& job, const Request& request, const Launch& launch) {
  std::map<std::string, const ExternalAlgorithm*> functions;
  for (const AlgorithmTable& table : request.config.tables) {
    if (table.external && table.external->is_python())
      functions[table.label] = table.external.get();
  }
  std::map<int, std::int64_t> runs_on;
  std::int64_t most = 0;
  std::string what;
  for (const Slice& slice : launch.pending) {
    const auto function = functions.find(launch.plan.algorithms[slice.algorithm].group);
    if (function == functions.end()) continue;
    const InstanceRow& instance = launch.plan.instances[slice.instance];
    const std::int64_t costs = std::int64_t{instance.sites} * instance.customers;
    const auto threads = static_cast<int>(
        std::min<std::int64_t>(job.placement().threads, runs_on[slice.instance] += slice.count));
    const std::int64_t bytes =
        costs * bytes_per_cost + python_bytes(*function->second, costs, threads);
    if (bytes <= most) continue;
    most = bytes;
    what = fmt::format("{}: running {} on {}, with a Python process for each of {} (--threads),",
                       request.config.path.string(), function->first, instance.name,
                       counted(threads, "thread"));
  }
  require_memory_for_child(most, what);
}

std::vector<std::string> describe_code(const Config& config) {
  std::vector<std::string> lines;
  for (const AlgorithmTable& table : config.tables) {
    if (!table.external) continue;
    std::vector<std::string> files;
    for (const CodeRow& file : table.external->code)
      files.push_back(file.path + (std::ssize(file.text) < file.bytes ? " (text not stored)" : ""));
    lines.push_back(
        fmt::format("Code of {}: {}{}", table.label, files.empty() ? "no file" : join(files, ", "),
                    table.external->warm_up != WarmUp::none ? "; it is warmed up" : ""));
  }
  return lines;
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
  nlohmann::json packages = nlohmann::json::object();
  for (const AlgorithmTable& table : config.tables) {
    if (table.external) packages.update(nlohmann::json(table.external->packages));
  }
  row.packages = packages.dump();
  return row;
}

Launch prepare_launch(const Job& job, const Request& request, Results& stored, const JobRow& own) {
  Launch launch{request.plan,
                make_variants(request.plan.algorithms, job.registry()),
                request.slices,
                false,
                {}};
  for (std::size_t number = 0; number < launch.variants.size(); ++number) {
    if (const PlannedVariant& variant = launch.variants[number]; !variant.external)
      launch.plan.algorithms[number].defaults = defaults_json(*variant.algorithm);
  }
  const auto leave_out_stored = [&](Results& results, const fs::path& file) {
    Resumption resumption = resume(launch.plan, results, file, job.options());
    launch.pending = resumption.without_stored(launch.pending);
    for (const std::string& warning : resumption.warnings(launch.pending)) warn_once(warning);
    return resumption;
  };
  for (const std::string& file : request.done_elsewhere) {
    if (!experiment_exists(file)) continue;
    Results elsewhere = read_experiment(file, PlanScope::as_stored);
    leave_out_stored(elsewhere, file);
  }
  const Resumption resumption = leave_out_stored(stored, request.output);
  if (!job.options().dry_run) require_memory_for_python(job, request, launch);
  launch.stored_is_current = launch.pending.empty() && !stored.jobs.empty() &&
                             !resumption.has_news() && !request.is_shard && stored.grids.empty() &&
                             std::ranges::all_of(summarize(stored), [](const SummaryRow& row) {
                               return row.missing == 0;
                             });
  launch.header = {.instances = launch.plan.instances,
                   .algorithms = launch.plan.algorithms,
                   .jobs = {own},
                   .plan = {},
                   .records = {},
                   .code = code_of(request.config)};
  add_plan(launch.header, request);
  resumption.supersede(launch.header, job.options().dry_run ? std::set<std::string>()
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
  table.notes = describe_code(request.config);
  // Copies of earlier releases' job scripts parse these two lines, so they must not change.
  table.notes.push_back(
      fmt::format("{}: {} done, {} to do", counted(runs, "run"), runs - left, left));
  table.notes.push_back("Output: " + request.output.string());
  return render_text(table);
}

}  // namespace uflab

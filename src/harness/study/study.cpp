#include "harness/study/study.hpp"

#include <algorithm>
#include <set>

#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include "harness/plan/instance_rows.hpp"
#include "harness/plan/plan.hpp"
#include "harness/study/choice.hpp"
#include "harness/study/same_algorithm.hpp"
#include "harness/user_code/revision.hpp"
#include "io/catalogue/load.hpp"
#include "results/store/matching.hpp"
#include "results/store/proofs.hpp"
#include "results/store/reference_cost.hpp"
#include "results/store/select.hpp"
#include "results/store/store.hpp"
#include "support/log.hpp"
#include "support/strings.hpp"

namespace uflab {
namespace {

bool is_configuration(const std::string& path) {
  return lower(without_compression(path).extension().string()) == ".toml";
}

// The instances are read, so that one whose numbers have changed doesn't pass for the stored one.
// But results are often looked at on a computer that lacks the instances.
std::vector<InstanceRow> read_instances(const Config& config, const std::string& data_option,
                                        const Results& stored) {
  const auto take_stored = [&](const InstanceEntry& entry) {
    nlohmann::json table = entry.table.empty() ? nlohmann::json::object()
                                               : nlohmann::json::parse(entry.table, nullptr, false);
    if (!table.is_object()) return std::vector<InstanceRow>();
    const nlohmann::json name =
        table.value("name", table.value("sites", nlohmann::json(entry.text)));
    const std::string pattern = name.is_string() ? name.get<std::string>() : "";
    for (const char* key : {"name", "sites"}) table.erase(key);
    std::vector<InstanceRow> rows;
    const auto matches = instances_matching(pattern, stored.instances);
    if (matches.empty()) return rows;
    std::vector<nlohmann::json> choices;
    for (const std::string& choice : each_choice(table.dump()))
      choices.push_back(nlohmann::json::parse(choice));
    for (const int row : matches) {
      const auto reading = nlohmann::json::parse(stored.instances[row].reading, nullptr, false);
      rows.insert(rows.end(), std::ranges::count(choices, reading), stored.instances[row]);
    }
    if (!rows.empty()) {
      log_line(fmt::format("{}: {} isn't here, so it stands for {} of the results", entry.place,
                           in_quotes(pattern), counted(std::ssize(rows), "instance")));
    }
    return rows;
  };
  std::vector<InstanceRow> instances = find_instances(config, data_option, take_stored);
  require_plan_fits(config, std::ssize(instances));
  for (InstanceRow& instance : instances) {
    if (!instance.given_path.empty()) describe_instance(instance);
  }
  return instances;
}

// Returns the stored row of each planned instance. One that isn't stored is added.
std::vector<int> place_instances(const std::vector<InstanceRow>& planned, Results& stored) {
  std::vector<bool> had_target(stored.instances.size());
  for (const RunRow& run : stored.records.runs) {
    if (stopped_at_target(run, stored.instances[run.instance].tolerance))
      had_target[run.instance] = true;
  }
  std::vector<int> rows = match_instances(stored.instances, planned);
  for (std::size_t k = 0; k < rows.size(); ++k) {
    InstanceRow instance = planned[k];
    const std::string changed =
        rows[k] == no_row ? "" : difference(stored.instances[rows[k]], instance);
    if (!changed.empty())
      log_warning(changed +
                  ". Its stored runs are left out. To go on with the other instances' runs, `uflab "
                  "merge` the configuration into a new file");
    if (rows[k] == no_row || !changed.empty()) {
      rows[k] = static_cast<int>(stored.instances.size());
      stored.instances.push_back(instance);
      continue;
    }
    // The stored reference may have been proved by an algorithm that has left the study. It counts
    // only if runs have stopped at it.
    InstanceRow& old = stored.instances[rows[k]];
    if (had_target[rows[k]]) combine(instance, old, false);
    instance.preparation_seconds = old.preparation_seconds;
    old = instance;
  }
  return rows;
}

void warn_of_other_setups(const Config& config, const Results& stored,
                          const std::vector<int>& rows) {
  const std::vector<int> namesakes = match_algorithms(stored.algorithms, config.algorithms);
  const auto has_runs = rows_with_runs(stored, stored.algorithms.size(), &RunRow::algorithm);
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const AlgorithmRow& planned = config.algorithms[k];
    if (namesakes[k] == no_row || !has_runs[namesakes[k]]) continue;
    const AlgorithmRow& old = stored.algorithms[namesakes[k]];
    const auto has_changed = [&] {
      return old.is_external() ? compare_code(old, planned) == CodeState::changed
                               : !code_difference(old, planned).empty();
    };
    if (rows[k] == no_row) {
      warn_once(
          fmt::format("the stored runs of {} have other settings than it has in {}, and are left "
                      "out. `uflab run --redo` replaces them",
                      in_quotes(planned.group), config.path.string()));
    } else if (rows[k] == namesakes[k] && has_changed()) {
      warn_once(
          fmt::format("the code of {} has changed since its runs were made, so these are the "
                      "figures of the old code. `uflab run --redo` replaces them",
                      in_quotes(planned.group)));
    }
  }
}

// The same for the algorithms. Proofs come last: they were put there to give the study references.
std::vector<int> place_algorithms(const Config& config, Results& stored) {
  std::vector<int> rows = find_algorithms(config, stored);
  warn_of_other_setups(config, stored, rows);
  for (std::size_t k = 0; k < config.algorithms.size(); ++k) {
    if (rows[k] == no_row) {
      rows[k] = static_cast<int>(stored.algorithms.size());
      stored.algorithms.push_back(config.algorithms[k]);
    }
    relabel(stored.algorithms[rows[k]], config.algorithms[k]);
  }
  const auto proofs = std::ranges::find_if_not(stored.algorithms, is_seeded);
  if (proofs != stored.algorithms.end() &&
      std::ranges::count(config.algorithms, proofs->label, &AlgorithmRow::label) == 0)
    rows.push_back(static_cast<int>(proofs - stored.algorithms.begin()));
  return rows;
}

// The latest job stands for the configuration, since every row of a plan names a job.
void plan_study(const Config& config, Results& study) {
  const auto latest = std::ranges::max_element(study.jobs, {}, &JobRow::id);
  latest->superseded = 0;
  study.grids = {{config.seed, static_cast<std::int32_t>(config.replications),
                  static_cast<std::int32_t>(latest - study.jobs.begin()),
                  all_rows(study.instances.size()), all_rows(config.algorithms.size())}};
}

}  // namespace

StudyFiles::StudyFiles(std::vector<std::string> arguments, const Registry& registry)
    : results(std::move(arguments)) {
  if (is_configuration(results[0])) {
    config = read_config(results[0], registry);
    results.erase(results.begin());
  }
  if (const auto late = std::ranges::find_if(results, is_configuration); late != results.end())
    throw InputError("{}: there can be one configuration, before the results files", *late);
  if (!config || !results.empty()) return;
  const std::filesystem::path usual = default_results(*config);
  const std::filesystem::path beside = config->path.parent_path() / usual;
  if (experiment_exists(usual)) {
    results = {usual};
  } else if (config->output.empty() && experiment_exists(beside)) {
    results = {beside};
  } else {
    throw InputError("{}: there is no {} yet. Run it, or name its results file after it",
                     config->path.string(), usual.string());
  }
}

Results StudyFiles::read(const std::string& file) const {
  Results stored = read_experiment(file, PlanScope::as_stored);
  if (!config) return stored;
  const std::vector<int> rows = find_algorithms(*config, stored);
  warn_of_other_setups(*config, stored, rows);
  std::set<int> outdated;
  for (const int namesake : match_algorithms(stored.algorithms, config->algorithms))
    outdated.insert(namesake);
  for (std::size_t k = 0; k < rows.size(); ++k) {
    if (rows[k] == no_row) continue;
    relabel(stored.algorithms[rows[k]], config->algorithms[k]);
    outdated.erase(rows[k]);
  }
  std::vector<int> kept = all_rows(stored.algorithms.size());
  std::erase_if(kept, [&](int row) { return outdated.contains(row); });
  keep_rows(stored, all_rows(stored.instances.size()), kept);
  return stored;
}

Results StudyFiles::read_together() const {
  if (results.size() == 1) return read_experiment(results[0]);
  return combine_experiments(results, [this](const std::string& file) { return read(file); });
}

Results study_of(const Config& config, const std::string& data_option, Results stored,
                 const std::string& source) {
  std::set<std::int64_t> seeds;
  for (const RunRow& run : stored.records.runs) {
    if (is_seeded(stored.algorithms[run.algorithm])) seeds.insert(run.seed);
  }
  const std::vector<int> algorithms = place_algorithms(config, stored);
  keep_rows(stored, all_rows(stored.instances.size()), algorithms);
  const auto is_proof = [&](const auto& run) {
    return run.algorithm >= std::ssize(config.algorithms);
  };
  const auto is_unwanted = [&](const auto& run) {
    return !is_proof(run) && (run.seed != config.seed || run.replication >= config.replications);
  };
  std::erase_if(stored.records.runs, is_unwanted);
  std::erase_if(stored.failures, is_unwanted);
  const std::vector<int> instances =
      place_instances(read_instances(config, data_option, stored), stored);
  keep_rows(stored, instances, all_rows(algorithms.size()));

  if (stored.jobs.empty() || (!seeds.empty() && stored.failures.empty() &&
                              std::ranges::all_of(stored.records.runs, is_proof))) {
    throw InputError(
        "{}: has no run of the study in {}{}", source, config.path.string(),
        seeds.empty() || seeds.contains(config.seed)
            ? ""
            : fmt::format(", whose seed is {} and not {}", config.seed, fmt::join(seeds, " or ")));
  }
  stored.plan.clear();
  stored.grids.clear();
  drop_idle_jobs(stored);
  plan_study(config, stored);
  return settled(std::move(stored));
}

}  // namespace uflab

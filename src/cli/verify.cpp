#include <algorithm>
#include <cmath>

#include "cli/commands.hpp"
#include "harness/plan/instance_rows.hpp"
#include "harness/plan/plan.hpp"
#include "harness/study/rerun.hpp"
#include "harness/study/study.hpp"
#include "io/catalogue/locate.hpp"
#include "results/store/store.hpp"

namespace uflab {
namespace {

struct VerifyOptions {
  const Registry* registry = nullptr;
  std::vector<std::string> files;
  std::string data;
  std::int64_t rerun = 0;
};

// Says what is wrong with a run, or is empty if the run is sound.
std::string find_fault(const ScaledProblem& problem, const RunTable& records, const RunRow& run) {
  const double cost = problem.cost_of(records.open_sites(run));
  const std::vector<TraceRow> trace = records.trace(run);
  const auto goes_back = [](const TraceRow& before, const TraceRow& after) {
    return after.cost > before.cost * (1 + 1e-9) || after.evaluation < before.evaluation;
  };
  if (const std::optional<SiteCount>& count = problem.count();
      count && std::isfinite(run.cost) && !count->allows(records.open_sites(run).size())) {
    return fmt::format("it opens {}, where the count is {}",
                       counted(std::ssize(records.open_sites(run)), "site"), count->number);
  }
  if (!std::ranges::equal(problem.completed(records.open_sites(run)), records.open_sites(run)))
    return "its sites aren't those that must stay open or closed";
  if (cost != run.cost)
    return fmt::format("the stored cost is {}, but its sites cost {}", run.cost, cost);
  if (trace.back().cost != cost)
    return fmt::format("its trace ends at {}, not at its cost {}", trace.back().cost, cost);
  if (std::ranges::adjacent_find(trace, goes_back) != trace.end())
    return "its trace doesn't keep improving";
  if (run.lower_bound > cost)
    return fmt::format("its lower bound {} is above its cost {}", run.lower_bound, cost);
  return "";
}

// Returns how many runs are wrong, or couldn't be repeated.
std::int64_t verify_runs(const Results& results, const std::string& file,
                         const VerifyOptions& options,
                         const std::optional<std::filesystem::path>& folder) {
  constexpr std::int64_t most_shown = 20;
  Locator locator(options.data);
  std::optional<Rerun> rerun;
  if (options.rerun > 0) rerun.emplace(results, options.rerun, *options.registry, folder);
  std::optional<ScaledProblem> problem;
  std::optional<IndexedProblem> indexed;
  int loaded = -1;
  std::int64_t faults = 0;
  std::int64_t unrepeated = 0;
  for (std::size_t row = 0; row < results.records.runs.size(); ++row) {
    const RunRow& run = results.records.runs[row];
    const InstanceRow& instance = results.instances[run.instance];
    if (!problem || loaded != run.instance) {
      indexed.reset();
      problem.emplace(find_instance_again(instance, locator));
      loaded = run.instance;
    }
    std::string fault = find_fault(*problem, results.records, run);
    // The run may have had the matrix, which rounds costs with very many digits in its own way.
    if (!fault.empty() && !problem->has_matrix()) {
      if (!indexed) indexed.emplace(find_instance_again(instance, locator));
      try {
        fault = find_fault(indexed->with_matrix("verify").problem, results.records, run);
      } catch (const InputError&) {
        // With no room for a matrix here, the fault stands.
      }
    }
    if (fault.empty() && rerun && std::ranges::binary_search(rerun->chosen(), row)) {
      if (!indexed) indexed.emplace(find_instance_again(instance, locator));
      try {
        fault = rerun->difference(run, *indexed);
      } catch (const std::runtime_error& error) {
        fault = std::string("it can't be done again: ") + error.what();
        ++unrepeated;
      }
    }
    if (fault.empty() || ++faults > most_shown) continue;
    log_error(fmt::format("{}: {} on {}, replication {}: {}", file,
                          results.algorithms[run.algorithm].label, instance.name, run.replication,
                          fault));
  }
  const std::string runs = counted(std::ssize(results.records.runs), "run");
  std::string verdict = faults == unrepeated
                            ? "verified " + runs
                            : fmt::format("{} of {} wrong", faults - unrepeated, runs);
  if (unrepeated > 0) verdict += fmt::format(", but {} couldn't be repeated", unrepeated);
  if (rerun && faults == 0)
    verdict += fmt::format(", and repeated {} of them exactly", rerun->chosen().size());
  print(fmt::format("{}: {}\n", file, verdict));
  return faults;
}

int verify_command(const VerifyOptions& options) {
  const StudyFiles files(options.files, *options.registry);
  std::int64_t wrong = 0;
  for (const std::string& file : files.results) {
    Results results = read_experiment(file);
    std::optional<std::filesystem::path> folder;
    if (files.config) {
      results = study_of(*files.config, options.data, std::move(results), file);
      folder = files.config->folder;
    }
    wrong += verify_runs(results, file, options, folder);
  }
  return wrong == 0 ? exit_done : exit_failed;
}

}  // namespace

void add_verify(const Command& program, const Registry& registry) {
  const auto [command, options] =
      program.add("verify", "Recompute every stored cost from the instance files", verify_command);
  options->registry = &registry;
  command.texts("files", options->files, "Results files, or a configuration and its study")
      .required();
  command.number("--rerun", options->rerun, std::int64_t{1}, max_runs,
                 "Also do this many runs again and compare them. This runs the study's code");
  command.data_folder(options->data);
}

}  // namespace uflab
